package table

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const byteOrderMark = "\uFEFF"

var (
	utf16LE = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	utf16BE = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
)

// DecodeText returns a text file as UTF-8 with "\n" line ends and no byte-order
// mark. What is not Unicode is read as Windows-1252; binary data is refused.
func DecodeText(data []byte) ([]byte, error) {
	text, _, err := decode(data, "")
	return []byte(text), err
}

// decode is DecodeText with a choice of encoding. It reports whether it had to
// guess a code page.
func decode(data []byte, name string) (text string, guessed bool, err error) {
	if err := refuseBinary(data); err != nil {
		return "", false, err
	}
	enc, guessed, err := chooseEncoding(data, name)
	if err != nil {
		return "", false, err
	}
	if enc != unicode.UTF8 || !utf8.Valid(data) {
		if data, err = enc.NewDecoder().Bytes(data); err != nil {
			return "", false, fmt.Errorf("cannot decode the text: %w; set %s", err, encodingOption)
		}
		if !guessed && bytes.HasSuffix(data, []byte("\uFFFD")) {
			return "", false, errors.New("the file ends in the middle of a character; it may be cut short, so save it again")
		}
	}
	text = strings.TrimLeft(string(data), byteOrderMark)
	text = strings.TrimSuffix(text, "\x1a") // the DOS end-of-file mark
	text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	if i := strings.IndexFunc(text, isBinary); i >= 0 {
		return "", false, atLine(1+strings.Count(text[:i], "\n"),
			"the byte %#02x is not text, so the file is binary or damaged; save it again as UTF-8 text", text[i])
	}
	return text, guessed, nil
}

// isBinary reports the control characters that no text holds.
func isBinary(r rune) bool { return r < '\t' }

func chooseEncoding(data []byte, name string) (enc encoding.Encoding, guessed bool, err error) {
	if name != "" {
		if enc, err = namedEncoding(name); err != nil {
			return nil, false, err
		}
	}
	for _, marked := range []struct {
		mark string
		enc  encoding.Encoding
	}{
		{byteOrderMark, unicode.UTF8},
		{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
		{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
		{"\xff\xfe", utf16LE},
		{"\xfe\xff", utf16BE},
	} {
		if bytes.HasPrefix(data, []byte(marked.mark)) {
			return marked.enc, false, nil
		}
	}
	if enc != nil {
		return enc, false, nil
	}

	// Digits and delimiters in UTF-16 have a zero in every other byte.
	var zeros [2]int
	start := data[:min(len(data), 4096)]
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > len(start)/8+4*zeros[0]:
		return utf16LE, false, nil
	case zeros[0] > len(start)/8+4*zeros[1]:
		return utf16BE, false, nil
	case utf8.Valid(data):
		return unicode.UTF8, false, nil
	}
	return charmap.Windows1252, true, nil
}

func namedEncoding(name string) (encoding.Encoding, error) {
	if enc, err := htmlindex.Get(name); err == nil && enc != encoding.Replacement {
		return enc, nil
	}
	if enc, err := ianaindex.IANA.Encoding(name); err == nil && enc != nil {
		return enc, nil
	}
	return nil, fmt.Errorf("%s %q is not known; use a name such as utf-8, utf-16le, windows-1250 or shift_jis", encodingOption, name)
}

// refuseBinary names the formats that are mistaken for text most often.
func refuseBinary(data []byte) error {
	for _, format := range []struct{ magic, advice string }{
		{zipMagic, "a zip archive; unpack it"},
		{"\xd0\xcf\x11\xe0", "an old or encrypted Excel workbook; save it as CSV, or as .xlsx without a password"},
		{gzipMagic, "a gzip archive; unpack it"},
		{"\xfd7zXZ", "an xz archive; unpack it"},
		{"\x28\xb5\x2f\xfd", "a Zstandard archive; unpack it"},
		{"BZh91AY", "a bzip2 archive; unpack it"},
		{"\x89HDF", "an HDF5 file; export the data as CSV"},
		{"PAR1\x15", "a Parquet file; export the data as CSV"},
		{"SQLite format 3\x00", `an SQLite database, which a GeoPackage also is; export a table as CSV, as in sqlite3 -header -csv FILE "select * from TABLE"`},
		{"ARROW1", "an Arrow or Feather file; export the data as CSV"},
		{"MATLAB 5.0 MAT", "a MATLAB file; export the data as CSV, as writetable does"},
		{"CDF\x01", "a NetCDF file; export the data as CSV"},
		{"CDF\x02", "a NetCDF file; export the data as CSV"},
		{"\x00\x00\x27\x0a", "a shapefile; export it as GeoJSON or CSV"},
		{"\x80\x04\x95", "a Python pickle; export the data as CSV"},
		{"\x80\x05\x95", "a Python pickle; export the data as CSV"},
		{"X\n\x00\x00\x00", "an R object; export the data as CSV, as write.csv does"},
		{"RDX3\n", "an R workspace; export the data as CSV, as write.csv does"},
		{"%PDF-", "a PDF; copy the table into a spreadsheet"},
		{"\x89PNG", "a picture; save its values as a NumPy array"},
		{npyMagic, "a NumPy array; export the data as CSV"},
	} {
		if bytes.HasPrefix(data, []byte(format.magic)) {
			return errors.New("this is not text but " + format.advice)
		}
	}
	return nil
}
