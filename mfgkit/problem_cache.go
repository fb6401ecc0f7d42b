package mfgkit

import (
	"bytes"
	"crypto/sha256"
	"encoding/gob"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/atomicfile"
	"example.org/surrogate-mfg/mfgkit/internal/format"
)

// cacheVersion must change whenever the same problem gives another fit.
const cacheVersion = 14

// cacheEntry names the file of this problem by a hash of all that the fit reads.
func (p Problem) cacheEntry() string {
	key, guess := sha256.New(), p.spec.Guess
	// A hash takes all that it is given, and the builders have refused what JSON cannot hold.
	_ = json.NewEncoder(key).Encode([]any{
		cacheVersion, format.EncodeGame(guess), format.EncodeCouplings(p.spec.Library, guess.MeanDensity()), p.spec.Encode(), p.weights.text(), len(p.density), p.spec.Unknowns.MostModes,
	})
	for _, data := range slices.Concat(p.density, p.cost) {
		data.digest(key)
	}
	for _, data := range p.motion {
		_, _ = fmt.Fprint(key, data.name)
		data.digest(key)
	}
	folder := os.Getenv("MFGKIT_CACHE")
	if folder == "" {
		base, err := os.UserCacheDir()
		if err != nil {
			base = os.TempDir()
		}
		folder = filepath.Join(base, "mfgkit")
	}
	return filepath.Join(folder, fmt.Sprintf("%x.fit", key.Sum(nil)))
}

// readCache returns the record of an entry, or else the one that it was given. It treats
// a missing entry and a damaged one alike.
func readCache(path string, record *format.Record) (_ *format.Record, found bool) {
	data, err := os.ReadFile(path)
	if err != nil || len(data) < sha256.Size || sha256.Sum256(data[sha256.Size:]) != [sha256.Size]byte(data) {
		return record, false
	}
	cached := new(format.Record)
	if gob.NewDecoder(bytes.NewReader(data[sha256.Size:])).Decode(cached) != nil {
		return record, false
	}
	return cached, true
}

// writeCache only warns on failure, since the fit itself is sound.
func writeCache(path string, record *format.Record) {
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
