package mfgkit

import (
	"cmp"
	"encoding/json"
	"fmt"

	"example.org/surrogate-mfg/mfgkit/internal/atomicfile"
	"example.org/surrogate-mfg/mfgkit/internal/diagnose"
	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

const maxFitFileBytes = 2 << 30

// Save writes the fit with its posterior, data, settings and seed as JSON, whole or
// not at all. Its guess must be one that [Game.Save] accepts.
func (f *Fit) Save(path string) error {
	encode := f.entire().encode
	if f.joint != nil {
		encode = f.joint.encode
	}
	file, err := encode()
	var data []byte
	if err == nil {
		data, err = json.Marshal(file)
	}
	if err != nil {
		return fmt.Errorf("cannot save %s: %w", path, err)
	}
	return atomicfile.WriteBytes(path, data)
}

func (f *Fit) estimates() format.Estimates {
	file := format.Estimates{Density: f.Density().Values(), DensitySD: f.DensitySD().Values(), Parameters: map[string]format.Estimate{}}
	if f.result.Game.Others != nil {
		return file
	}
	file.CostSD, file.CostShapeSD, file.Bands = f.CostSD().Values(), f.CostShapeSD().Values(), f.bands()
	if f.result.Space.Has(unknown.Initial) {
		file.InitialSD = f.InitialSD().Values()
	}
	for _, door := range f.Doors() {
		file.Doors = append(file.Doors, format.Door{X: door.Place.X, Y: door.Place.Y, Price: format.Estimate(door.Price), Premium: format.Estimate(door.Premium)})
	}
	for name, estimate := range f.Parameters().named() {
		file.Parameters[name] = format.Estimate(estimate)
	}
	return file
}

func (f *Fit) encode() (file format.Fit, err error) {
	file = format.Fit{
		Format: max(f.record.Version(), int(format.EncodeGame(f.result.Space.Guess).WithUnits(f.guess.units).Format)), Estimates: f.estimates(),
		Converged: f.record.Summary.Converged, Seconds: f.record.Summary.Seconds, Warnings: f.Warnings(), Record: *f.record, Columns: f.guess.units.Columns,
	}
	file.Sentences = format.Sentences{InputWarnings: f.record.Notes.Warnings().Strings(), Choices: f.Choices()}
	f.encodePopulations(&file)
	file.Coefficients = map[string]format.Estimate{}
	for name, estimate := range f.Coefficients() {
		file.Coefficients[name] = format.Estimate(estimate)
	}
	file.Outliers = []int{}
	for _, i := range diagnose.DensityData(f.record).Outliers {
		file.Outliers = append(file.Outliers, cmp.Or(f.record.DensityData[i].Line, i+1))
	}
	for _, a := range f.Assumptions() {
		file.Assumptions = append(file.Assumptions, format.Assumption{Key: a.Key, Subject: a.Subject, Verdict: string(a.Verdict), Sigma: a.Sigma, Remedy: a.Remedy})
	}
	for _, found := range f.Findings() {
		file.Findings = append(file.Findings, format.Sentence{Key: found.Key, Subject: found.Subject, Status: string(found.Status), With: found.With, Detail: found.Detail, RestsOn: found.RestsOn})
	}
	if file.Game, err = f.game.MarshalJSON(); err == nil {
		guess := f.guess
		guess.plan = format.Plan{} // the record has it, where earlier releases can pass over it
		file.Guess, err = guess.MarshalJSON()
	}
	return file, err
}

// LoadFit reads what [Fit.Save] or "mfgkit fit" wrote. A fit that had not converged
// comes with an error that wraps [ErrNotConverged].
func LoadFit(path string) (*Fit, error) {
	data, err := format.ReadText(path, maxFitFileBytes)
	if err != nil {
		return nil, err
	}
	if isFit, err := format.Identify(data, format.FitVersion); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	} else if !isFit {
		return nil, fmt.Errorf("%s holds no fit; read a game with LoadGame", path)
	}
	var file format.Fit
	var guess Game
	var fit *Fit
	if err = json.Unmarshal(data, &file); err == nil {
		file.Upgrade()
		err = guess.UnmarshalJSON(file.Guess)
		guess.units.Columns = file.Columns
	}
	if err == nil && file.Settings.Unknowns.Experiments {
		fit, err = loadExperiments(&file)
	} else if err == nil {
		fit, err = newFit(guess, &file.Record)
	}
	if fit == nil {
		return nil, fmt.Errorf("%s is damaged, so fit again: %w", path, err)
	}
	return fit, err
}
