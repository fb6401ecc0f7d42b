package mfgkit

import (
	"bytes"
	"crypto/sha256"
	"encoding/gob"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/atomicfile"
)

// cacheVersion must change whenever the same problem gives another fit.
const cacheVersion = 1

// cacheEntry names the file of this problem by a hash of all that the fit reads.
// Couplings may be closures, so their values stand in for them.
func (p Problem) cacheEntry() string {
	g := p.spec.Guess
	var samples []float64
	for _, curve := range slices.Concat(g.Couplings, g.TerminalCoupling) {
		for share := 1e-6; share < 1e4; share *= 1.2 {
			f, slope := curve.Marginal(share * g.MeanDensity())
			samples = append(samples, f, slope)
		}
	}
	key := sha256.Sum256(fmt.Appendf(nil, "%#v", []any{cacheVersion, p.infSup, g.Mesh.Axes, g.Mesh.Blocked, g.Nu, g.Kinetic.Q, g.Kinetic.Gram,
		g.Cost, samples, g.Steps, g.Dt, g.Initial, g.Terminal, p.spec.Unknowns, p.spec.Density, p.spec.Cost}))
	folder := os.Getenv("MFGKIT_CACHE")
	if folder == "" {
		base, err := os.UserCacheDir()
		if err != nil {
			base = os.TempDir()
		}
		folder = filepath.Join(base, "mfgkit")
	}
	return filepath.Join(folder, fmt.Sprintf("%x.fit", key))
}

// readCache treats a missing entry and a damaged one alike.
func readCache(path string) (record fitRecord, ok bool) {
	data, err := os.ReadFile(path)
	if err != nil || len(data) < sha256.Size || sha256.Sum256(data[sha256.Size:]) != [sha256.Size]byte(data) {
		return record, false
	}
	err = gob.NewDecoder(bytes.NewReader(data[sha256.Size:])).Decode(&record)
	return record, err == nil
}

// writeCache only warns on failure, since the fit itself is sound.
func writeCache(path string, record fitRecord) {
	var body bytes.Buffer
	err := gob.NewEncoder(&body).Encode(record)
	if err == nil {
		err = os.MkdirAll(filepath.Dir(path), 0o700)
	}
	if sum := sha256.Sum256(body.Bytes()); err == nil {
		err = atomicfile.WriteBytes(path, append(sum[:], body.Bytes()...))
	}
	if err != nil {
		log.Printf("mfgkit: the fit was not cached: %v; set MFGKIT_CACHE to a writable folder", err)
	}
}
