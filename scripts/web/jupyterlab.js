// Shows outputs with JupyterLab's own renderer. The browser tests bundle this file.
import { MimeModel, RenderMimeRegistry, standardRendererFactories } from "@jupyterlab/rendermime";
import { Widget } from "@lumino/widgets";
import "@jupyterlab/rendermime/style/base.css";

const registry = new RenderMimeRegistry({ initialFactories: standardRendererFactories });

/**
 * Appends an output to the page. As in a notebook, it is drawn first and attached later.
 * @param {string} html
 * @param {boolean} trusted
 * @returns {Promise<(html: string) => Promise<void>>} a function that replaces it in place
 */
export async function show(html, trusted) {
  const renderer = registry.createRenderer("text/html");
  /** @param {string} contents */
  const update = (contents) => renderer.renderModel(new MimeModel({ trusted, data: { "text/html": contents } }));
  await update(html);
  Widget.attach(renderer, document.body);
  return update;
}
