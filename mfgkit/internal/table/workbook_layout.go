package table

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"io"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// uncalculated stands in a sheet's text for a formula that has no stored result.
const uncalculated = "#UNCALCULATED!"

var errUncalculated = errors.New("a formula that was never calculated; open the workbook in a spreadsheet program and save it, or write values in place of formulas")

// An address is a cell's place, counted from 0.
type address struct{ row, column int }

func parseAddress(name string) (address, bool) {
	column, row, err := excelize.CellNameToCoordinates(name)
	return address{row - 1, column - 1}, err == nil
}

func (a address) within(rows [][]string) bool {
	return a.row >= 0 && a.row < len(rows) && a.column >= 0 && a.column < len(rows[a.row])
}

func (a address) in(rows [][]string) string {
	if !a.within(rows) {
		return ""
	}
	return rows[a.row][a.column]
}

// A layout is what a sheet says of its cells besides their values.
type layout struct {
	dated        map[int]bool // the columns in which a number is shown as a date or a time
	merged       [][2]address // the first and the last cell of each range
	uncalculated []address
	hidden       tally // rows with a number
}

// layoutOf streams through a sheet's XML. Excelize gives these facts only from a model of
// the whole sheet, which takes many times the memory of its values.
func (b *workbook) layoutOf(sheet string, rows [][]string) (layout, error) {
	l := layout{dated: map[int]bool{}}
	part, err := b.openSheet(sheet)
	if err != nil {
		return l, errDamagedWorkbook
	}
	defer func() { _ = part.Close() }()
	var (
		decoder   = newXMLDecoder(part)
		at        = address{-1, -1}
		isText    bool
		formulas  []address
		showsTime = map[int]bool{}
	)
	for {
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) {
			l.uncalculated = b.withoutResults(formulas, rows)
			return l, nil
		} else if err != nil {
			return l, errDamagedWorkbook
		}
		switch element, _ := token.(xml.StartElement); element.Name.Local {
		case "row":
			if at = (address{at.row + 1, -1}); attribute(element, "r") != "" {
				at.row = whole(attribute(element, "r")) - 1
			}
			hidden, _ := strconv.ParseBool(attribute(element, "hidden"))
			if hidden && (address{at.row, 0}).within(rows) && slices.ContainsFunc(rows[at.row], isNumber) {
				l.hidden.add(at.row + 1)
			}
		case "c":
			at.column++
			if named, ok := parseAddress(attribute(element, "r")); ok {
				at.column = named.column
			}
			isText = attribute(element, "t") == "str"
			style := whole(attribute(element, "s"))
			if _, known := showsTime[style]; !known {
				showsTime[style] = b.showsTime(style)
			}
			if kind := attribute(element, "t"); showsTime[style] && (kind == "" || kind == "n") && at.in(rows) != "" {
				l.dated[at.column] = true
			}
		case "f":
			if !isText && at.within(rows) { // text may be empty by design
				formulas = append(formulas, at)
			}
		case "extLst": // extensions have formulas that belong to no cell
			at = address{-1, -1}
		case "mergeCell":
			from, to, _ := strings.Cut(attribute(element, "ref"), ":")
			first, _ := parseAddress(from)
			if last, ok := parseAddress(to); ok {
				l.merged = append(l.merged, [2]address{first, last})
			}
		}
	}
}

// withoutResults returns the formulas that no spreadsheet has calculated. Libraries that write
// formulas leave their results empty, or set them all to 0 and ask for a calculation on opening.
func (b *workbook) withoutResults(formulas []address, rows [][]string) []address {
	properties, err := b.file.GetCalcProps()
	asks := err == nil && properties.FullCalcOnLoad != nil && *properties.FullCalcOnLoad
	if asks && !slices.ContainsFunc(formulas, func(at address) bool { return at.in(rows) != "0" }) {
		return formulas
	}
	return slices.DeleteFunc(formulas, func(at address) bool { return at.in(rows) != "" })
}

// workbookPart is the name of the part that lists the sheets, or empty.
func workbookPart(archive *zip.Reader) string {
	for _, file := range archive.File {
		if strings.HasSuffix(strings.ToLower(file.Name), "workbook.xml") {
			return strings.ReplaceAll(file.Name, `\`, "/")
		}
	}
	return ""
}

// openSheet follows the workbook's relationships from a sheet's name to its part.
func (b *workbook) openSheet(name string) (io.ReadCloser, error) {
	var list struct {
		Sheets []struct {
			Name string `xml:"name,attr"`
			ID   string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	var links struct {
		Relationship []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:"Target,attr"`
		}
	}
	folder, base := path.Split(workbookPart(b.archive))
	if err := errors.Join(b.decodePart(folder+base, &list), b.decodePart(folder+"_rels/"+base+".rels", &links)); err != nil {
		return nil, err
	}
	for _, sheet := range list.Sheets {
		for _, link := range links.Relationship {
			if sheet.Name != name || link.ID != sheet.ID {
				continue
			}
			if path.IsAbs(link.Target) {
				return b.openPart(link.Target[1:])
			}
			return b.openPart(path.Join(folder, link.Target))
		}
	}
	return nil, errDamagedWorkbook
}

func (b *workbook) openPart(name string) (io.ReadCloser, error) {
	for _, file := range b.archive.File {
		if strings.EqualFold(strings.ReplaceAll(file.Name, `\`, "/"), name) {
			return file.Open()
		}
	}
	return nil, errDamagedWorkbook
}

func (b *workbook) decodePart(name string, into any) error {
	part, err := b.openPart(name)
	if err != nil {
		return err
	}
	return errors.Join(newXMLDecoder(part).Decode(into), part.Close())
}

// newXMLDecoder ignores the declared encoding: its input is decoded, or only its ASCII matters.
func newXMLDecoder(r io.Reader) *xml.Decoder {
	decoder := xml.NewDecoder(r)
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	return decoder
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
