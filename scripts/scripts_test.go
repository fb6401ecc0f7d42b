package scripts

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// lab runs the script with nothing on its path but these stand-ins.
func lab(t *testing.T, programs map[string]string) (string, error) {
	t.Helper()
	bash, err := exec.LookPath("bash")
	if err != nil {
		t.Skip("the script needs bash")
	}
	folder := t.TempDir()
	programs["dirname"] = "echo ."
	for name, body := range programs {
		if err := os.WriteFile(filepath.Join(folder, name), []byte("#!/bin/sh\n"+body+"\n"), 0o700); err != nil {
			t.Fatal(err)
		}
	}
	command := exec.Command(bash, "lab", "--port", "9")
	command.Env = []string{"PATH=" + folder}
	output, err := command.CombinedOutput()
	return string(output), err
}

func TestLabNamesWhatIsMissing(t *testing.T) {
	output, err := lab(t, map[string]string{"go": "", "goimports": "", "jupyter": `[ "$1" = lab ]`})
	if err == nil || strings.Count(output, "Missing") != 1 || !strings.Contains(output, "the GoNB kernel") {
		t.Errorf("without a kernel: %v\n%s", err, output)
	}
	if output, err = lab(t, map[string]string{}); err == nil || strings.Count(output, "See https://") != 4 {
		t.Errorf("with nothing: %v\n%s", err, output)
	}
}

func TestLabOpensJupyterOnLoopback(t *testing.T) {
	data := t.TempDir()
	if err := os.CopyFS(data, fstest.MapFS{"kernels/gonb/kernel.json": {}}); err != nil {
		t.Fatal(err)
	}
	output, err := lab(t, map[string]string{"go": "", "goimports": "", "jupyter": `[ "$1" != lab ] && echo "$*" && echo "    ` + data + `"`})
	if err != nil || !strings.Contains(output, "/tree/notebooks --ip=127.0.0.1 --port 9") {
		t.Errorf("%v\n%s", err, output)
	}
}

func TestJupyterServesTheManual(t *testing.T) {
	data := t.TempDir()
	if err := os.CopyFS(data, fstest.MapFS{"kernels/gonb/kernel.json": {}}); err != nil {
		t.Fatal(err)
	}
	output, err := lab(t, map[string]string{"go": "", "goimports": "", "jupyter": `[ -d docs ] && echo "beside the manual"; echo "` + data + `"`})
	if err != nil || !strings.Contains(output, "beside the manual") {
		t.Errorf("%v\n%s", err, output)
	}
	var config struct {
		ServerApp struct {
			Root string `json:"root_dir"`
		}
	}
	err = json.Unmarshal([]byte(read(t, "../docker/jupyter_server_config.json")), &config)
	if checkout := regexp.MustCompile(`WORKDIR (\S+)\nCOPY .*go\.mod`).FindStringSubmatch(read(t, "../docker/Dockerfile")); err != nil || config.ServerApp.Root != checkout[1] {
		t.Errorf("the container serves %q, and has the checkout in %q (%v)", config.ServerApp.Root, checkout[1], err)
	}
}

func TestTheImageHasTheGoNBThatTheManualNames(t *testing.T) {
	version := regexp.MustCompile(`gonb_jupyterlab:(\S+)`).FindStringSubmatch(read(t, "../docker/Dockerfile"))[1]
	named := regexp.MustCompile(`v0\.\d+\.\d+\b`).FindAllString(strings.ReplaceAll(read(t, "../docs/install.md"), "v0.0.0", ""), -1)
	if len(named) == 0 || slices.ContainsFunc(named, func(other string) bool { return other != version }) {
		t.Errorf("the image has %s, and the manual names %q", version, named)
	}
}

func TestTheImageCopiesFilesThatExistAndStaysPrivate(t *testing.T) {
	dockerfile, compose, config := read(t, "../docker/Dockerfile"), read(t, "../docker/compose.yaml"), read(t, "../docker/jupyter_server_config.json")
	for _, match := range regexp.MustCompile(`(?m)^COPY (?:--chown=\S+ )?([^-].*) \S+$`).FindAllStringSubmatch(dockerfile, -1) {
		for source := range strings.FieldsSeq(match[1]) {
			if _, err := os.Stat(filepath.Join("..", source)); err != nil {
				t.Error(err)
			}
		}
	}
	for _, image := range regexp.MustCompile(`(?m)^FROM (\S+)`).FindAllStringSubmatch(dockerfile, -1) {
		if !regexp.MustCompile(`:v?\d`).MatchString(image[1]) {
			t.Errorf("the image %s has no version", image[1])
		}
	}
	for _, port := range regexp.MustCompile(`\S*\d+:\d+\S*`).FindAllString(compose, -1) {
		if !strings.HasPrefix(port, `"127.0.0.1:`) {
			t.Errorf("the port %s is open to the network", port)
		}
	}
	if !json.Valid([]byte(config)) || strings.Contains(strings.ToLower(dockerfile+compose+config), "token") {
		t.Error("Jupyter's settings are faulty, or touch its token")
	}
}
