package table

import (
	"bytes"
	"errors"
	"fmt"

	"example.org/surrogate-mfg/mfgkit/internal/note"
)

// A parser reads one form of result, columns or a matrix, from a file's contents.
type parser[T any] struct {
	parse func([]byte, Options) (*T, error)
	notes func(*T) *note.List
}

// unsuitable marks the errors of a file that holds no such table at all, as opposed to a
// table with a fault. Only they let the reader go on to a workbook's next sheet.
type unsuitable struct{ error }

func isUnsuitable(err error) bool { return errors.As(err, new(unsuitable)) }

// load parses a file, and names it in any error or note.
func (p parser[T]) load(path string, o Options) (*T, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	data, err := ReadFile(path)
	var result *T
	switch {
	case err != nil:
	case bytes.HasPrefix(data, []byte(zipMagic)) && !isNPZ(data):
		result, err = p.fromWorkbook(data, o)
	default:
		result, err = p.parse(data, o)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	*p.notes(result) = p.notes(result).From(path)
	return result, nil
}

// fromWorkbook reads the first sheet that suits, and warns if a later one would suit too.
func (p parser[T]) fromWorkbook(data []byte, o Options) (*T, error) {
	book, err := openWorkbook(data)
	if err != nil {
		return nil, err
	}
	defer book.close()
	candidates, err := book.candidates(o.Sheet)
	if err != nil {
		return nil, err
	}
	refusal := errEmptyWorkbook
	for i, sheet := range candidates {
		result, err := p.fromSheet(book, sheet, o)
		if errors.Is(err, errEmptyWorkbook) {
			continue
		}
		if err != nil && len(book.sheets) > 1 {
			err = fmt.Errorf("%w (in the sheet %q of %q; %s chooses another)", err, sheet, book.sheets, sheetOption)
		}
		if isUnsuitable(err) {
			refusal = err
			continue
		} else if err != nil {
			return nil, err
		}
		severity := note.Info
		for _, other := range candidates[i+1:] {
			if _, err := p.fromSheet(book, other, o); !isUnsuitable(err) {
				severity = note.Mild
				break
			}
		}
		p.notes(result).Add(len(book.sheets) > 1 && o.Sheet == "",
			note.New("sheet", severity, "read the sheet %q of %q", sheet, book.sheets).Advise("%s chooses another", sheetOption))
		return result, nil
	}
	return nil, refusal
}

func (p parser[T]) fromSheet(book *workbook, sheet string, o Options) (*T, error) {
	text, hidden, err := book.asText(sheet, o.Decimal)
	if err != nil {
		return nil, err
	}
	o.Delimiter, o.Encoding = ',', ""
	result, err := p.parse(text, o)
	if err == nil {
		hidden.tell(p.notes(result), "hidden_rows", note.Warning, "read %s that the sheet hides or filters out", "row",
			"to leave them out, copy the visible rows to another sheet")
	}
	return result, err
}
