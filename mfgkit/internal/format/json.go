package format

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"reflect"
	"strconv"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/table"
)

// Number is a number that may be absent, but not null: programs write that for NaN.
type Number struct {
	Value float64
	Set   bool
}

// Or returns the value, or a default if it is absent.
func (n Number) Or(absent float64) float64 {
	if !n.Set {
		return absent
	}
	return n.Value
}

// MarshalJSON writes the value.
func (n Number) MarshalJSON() ([]byte, error) { return json.Marshal(n.Value) }

// UnmarshalJSON reads the value.
func (n *Number) UnmarshalJSON(text []byte) error {
	if string(text) == "null" {
		return &json.UnmarshalTypeError{Value: "null", Type: reflect.TypeFor[float64]()}
	}
	n.Set = true
	return json.Unmarshal(text, &n.Value)
}

// Whole is an integer, which may be written as 6.0 or 1e3 too.
type Whole int

// UnmarshalJSON reads the value.
func (w *Whole) UnmarshalJSON(text []byte) error {
	value, err := strconv.ParseFloat(string(text), 64)
	if err != nil || value != math.Trunc(value) || math.Abs(value) > math.MaxInt32 {
		return &json.UnmarshalTypeError{Value: fmt.Sprintf("value %.20s", text), Type: reflect.TypeFor[int]()}
	}
	*w = Whole(value)
	return nil
}

// ReadText reads a file of at most limit bytes, in any encoding, as UTF-8.
func ReadText(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // only read
	var data []byte
	info, err := file.Stat()
	if err == nil && info.Size() <= limit {
		data, err = io.ReadAll(io.LimitReader(file, limit+1))
	}
	if err == nil && max(info.Size(), int64(len(data))) > limit {
		err = fmt.Errorf("the file passes the limit of %d MiB", limit>>20)
	}
	if err == nil {
		data, err = table.DecodeText(data)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return data, nil
}

// Identify checks that a game or a fit is JSON of a version from 1 to newest, and tells
// which of the two it is.
func Identify(data []byte, newest int) (isFit bool, err error) {
	var header struct {
		Format float64
		Game   *struct{}
	}
	switch err := json.Unmarshal(data, &header); {
	case err != nil:
		if syntax := new(json.SyntaxError); errors.As(err, &syntax) {
			return false, fmt.Errorf("line %d is not JSON, or the file is cut short: %w", lineOf(data, int(syntax.Offset)), err)
		}
		return false, fmt.Errorf("this is no game or fit: %w", plainly(err))
	case header.Format > float64(newest):
		return false, fmt.Errorf(`"format" is %v, which is newer than the %d that this mfgkit reads; upgrade mfgkit`, header.Format, newest)
	case header.Format < 1 || header.Format != math.Trunc(header.Format):
		return false, fmt.Errorf(`"format" is missing or wrong; set it to %d`, newest)
	}
	return header.Game != nil, nil
}

// decodeStrictly reads valid JSON, and refuses what encoding/json would pass over in
// silence: an unknown key, a key that stands twice, and a null in a list.
func decodeStrictly(data []byte, into any) error {
	if err := scan(data); err != nil {
		return err
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	return plainly(decoder.Decode(into))
}

// A level is a list or an object that the scan is inside of.
type level struct {
	keys  map[string]bool // those so far; nil in a list
	key   string          // the latest
	index int             // the number of commas so far
}

// scan looks through valid JSON for repeated keys and for nulls in lists.
func scan(data []byte) error {
	var path []level
	for at := 0; at < len(data); at++ {
		switch top := len(path) - 1; data[at] {
		case '{':
			path = append(path, level{keys: map[string]bool{}})
		case '[':
			path = append(path, level{})
		case '}', ']':
			path = path[:top]
		case ',':
			path[top].index++
		case 'n':
			if top >= 0 && path[top].keys == nil {
				return fmt.Errorf("%s is null; give a value", nameOf(path))
			}
		case '"':
			start := at
			for at++; data[at] != '"'; at++ {
				if data[at] == '\\' {
					at++
				}
			}
			if top < 0 || path[top].keys == nil || len(path[top].keys) > path[top].index {
				continue // a value
			}
			_ = json.Unmarshal(data[start:at+1], &path[top].key) // valid
			folded := strings.ToLower(path[top].key)             // as encoding/json ignores case
			if path[top].keys[folded] {
				return fmt.Errorf("%q stands twice, the second time in line %d; keep one", nameOf(path), lineOf(data, at))
			}
			path[top].keys[folded] = true
		}
	}
	return nil
}

func nameOf(path []level) string {
	var name strings.Builder
	for _, l := range path {
		if l.keys == nil {
			fmt.Fprintf(&name, "[%d]", l.index)
		} else {
			name.WriteString("." + l.key)
		}
	}
	return strings.TrimPrefix(name.String(), ".")
}

func lineOf(data []byte, offset int) int { return 1 + bytes.Count(data[:offset], []byte("\n")) }

// plainly words a value of the wrong type without Go's names for things.
func plainly(err error) error {
	var mismatch *json.UnmarshalTypeError
	if !errors.As(err, &mismatch) {
		return err
	}
	want := map[reflect.Kind]string{reflect.Float64: "a number", reflect.Int: "a whole number", reflect.Bool: "true or false", reflect.String: "text", reflect.Slice: "a list"}
	return fmt.Errorf("%q holds a JSON %s; give %s", strings.TrimPrefix(mismatch.Field, "Population."), mismatch.Value, cmp.Or(want[mismatch.Type.Kind()], "an object"))
}
