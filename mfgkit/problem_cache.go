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

	"example.org/surrogate-mfg/mfgkit/internal/atomicfile"
	"example.org/surrogate-mfg/mfgkit/internal/format"
)

// cacheVersion must change whenever the same problem gives another fit.
const cacheVersion = 16

// cacheEntry names the file of this problem by a hash of the whole of it. Structs are encoded
// whole, so a new field enters the key by itself.
func (p Problem) cacheEntry() string {
	key, whole := sha256.New(), p.spec
	whole.Guess, whole.Library = nil, nil // they hold pointers, so they are encoded as files state them
	// A hash takes all that it is given, and the builders have refused what JSON cannot hold.
	_ = json.NewEncoder(key).Encode([]any{cacheVersion, format.EncodeGame(p.spec.Guess), format.EncodeCouplings(p.spec.Library, p.spec.Guess.MeanDensity())})
	for _, experiment := range p.experiments {
		_ = json.NewEncoder(key).Encode(format.EncodeGame(experiment.spec.Guess))
	}
	_, _ = fmt.Fprintf(key, "%#v %#v %v", whole, p.weights, p.observed)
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

// readCache completes a record from an entry, if that is there and undamaged.
func readCache(path string, record *format.Record) (found bool) {
	data, err := os.ReadFile(path)
	if err != nil || len(data) < sha256.Size || sha256.Sum256(data[sha256.Size:]) != [sha256.Size]byte(data) {
		return false
	}
	var cached format.Record
	if gob.NewDecoder(bytes.NewReader(data[sha256.Size:])).Decode(&cached) != nil {
		return false
	}
	record.Summary, record.Result = cached.Summary, cached.Result
	return true
}

// writeCache only warns on failure, since the fit itself is sound.
func writeCache(path string, record *format.Record) {
	var body bytes.Buffer
	err := gob.NewEncoder(&body).Encode(format.Record{Summary: record.Summary, Result: record.Result})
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
