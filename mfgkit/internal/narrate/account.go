package narrate

import (
	"fmt"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/diagnose"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Choices makes a sentence of each note that is no warning.
func Choices(notes note.List) (sentences []string) {
	for _, n := range notes.Choices() {
		text := n.String()
		if n.Severity == note.Info { // a clause, which may begin with a file's name
			text = "Note: " + text + "."
		}
		sentences = append(sentences, text)
	}
	return sentences
}

// Noise says how noisy the data are and how well the fit meets them, and of tracks how much their
// rows are worth.
func (f Fit) Noise() string {
	if f.Record.Plan.Describes() {
		return f.smootherNoise()
	}
	if f.Record.Tracks != nil {
		return f.worthOfRows()
	}
	data := diagnose.MainData(f.Record)
	level, first := data.Noise[0], data.Readings[0]
	title := data.Title()
	if data.Name.Plain() == "m" {
		title = "the density" + title[1:]
	}
	text := fmt.Sprintf("The noise of %s is %.3g", title, level)
	if first.Counted() {
		text = fmt.Sprintf("The noise of the counts is %.2f times Poisson's", level)
	}
	if level > first.Noise && first.Noise > 0 && len(f.Record.Settings.Weights) == 0 {
		text += fmt.Sprintf(" (raised from %.3g, since V varies by far more between the observations)", first.Noise)
	}
	if f.Posterior != nil && !f.Record.Settings.InfSup {
		text += fmt.Sprintf(", and one observation left out is missed by %.3g", data.LeaveOneOutError())
	}
	return fmt.Sprintf("%s. The misfit, which should be near 1, is %.2f.", text, f.Misfit)
}

func (f Fit) worthOfRows() string {
	counts := diagnose.DensityData(f.Record)
	frames := 0.0 // the dispersion of the last set, which is not the start's
	for i, reading := range counts.Readings {
		if reading.Tracked {
			frames = counts.Noise[i] * counts.Noise[i]
		}
	}
	return fmt.Sprintf("The bands take the %d walkers as independent, and not their %d rows, of which about %.0f tell as much of the density as one independent position.",
		f.Record.Tracks.Walkers, f.Record.Tracks.Rows, frames)
}

// Kernel describes the prior of V with its chosen hyper-parameters. It is empty if V is known.
func (f Fit) Kernel() string {
	const likeGaussian = 20 // from this smoothness on, a Matérn kernel is within 1% of the Gaussian
	k, isOwn := f.Kernels[unknown.Cost.Of(f.Index())]
	if !isOwn {
		k = f.Kernels[unknown.Cost]
	}
	if k.Amplitude == 0 {
		return ""
	}
	var lengths []string
	for a, axis := range f.Game.Mesh.Axes {
		if k.Family != spectral.Periodic {
			k.Lengths[a] *= axis.Length
		}
		lengths = append(lengths, fmt.Sprintf("%.2g", k.Lengths[a]))
	}
	name := fmt.Sprintf("Matérn of smoothness %.2g", k.Smoothness)
	if k.Family == spectral.Periodic {
		name = "periodic"
	} else if k.Family == spectral.Gaussian || k.Smoothness >= likeGaussian {
		name = "Gaussian"
	}
	text := fmt.Sprintf("%s, length %s, amplitude %.2g", name, strings.Join(lengths, " × "), k.Amplitude)
	if k.Interaction < 0.5 && (len(lengths) > 1 || f.Space.CostInTime) {
		text += ", nearly a sum over the axes"
	}
	if f.Space.CostInTime {
		text += fmt.Sprintf(", duration %.2g", k.Lengths[spectral.Time]*f.Game.Horizon())
	}
	return text
}

func (f Fit) smootherNoise() string {
	if data := diagnose.MainData(f.Record); !data.Readings[0].Counted() {
		return fmt.Sprintf("The noise of the density is %.3g.", data.Noise[0])
	}
	return "The band is the smoother's error, as the held-out data show it."
}
