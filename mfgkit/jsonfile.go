package mfgkit

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"

	"example.org/surrogate-mfg/mfgkit/internal/table"
)

// plainly words a value of the wrong type without Go's names for things.
func plainly(err error) error {
	var mismatch *json.UnmarshalTypeError
	if !errors.As(err, &mismatch) {
		return err
	}
	want := map[reflect.Kind]string{reflect.Float64: "a number", reflect.Int: "a whole number without a point", reflect.Bool: "true or false", reflect.String: "text", reflect.Slice: "a list"}
	return fmt.Errorf("%q holds a JSON %s; give %s", mismatch.Field, mismatch.Value, cmp.Or(want[mismatch.Type.Kind()], "an object"))
}

// readText reads a file of at most limit bytes, in any encoding, as UTF-8.
func readText(path string, limit int64) ([]byte, error) {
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

// checkFormat reads the version of a game or a fit, and tells which of them it is.
func checkFormat(data []byte, newest float64) (isFit bool, err error) {
	var header struct {
		Format float64
		Game   *struct{}
	}
	switch err := json.Unmarshal(data, &header); {
	case err != nil:
		if syntax := new(json.SyntaxError); errors.As(err, &syntax) {
			return false, fmt.Errorf("line %d is not JSON, or the file is cut short: %w", 1+bytes.Count(data[:syntax.Offset], []byte("\n")), err)
		}
		return false, fmt.Errorf("this is no game or fit: %w", plainly(err))
	case header.Format > newest:
		return false, fmt.Errorf(`"format" is %v, which is newer than the %v that this mfgkit reads; upgrade mfgkit`, header.Format, newest)
	case header.Format != newest:
		return false, fmt.Errorf(`"format" is missing or wrong; set it to %v`, newest)
	}
	return header.Game != nil, nil
}
