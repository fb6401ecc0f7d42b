package table

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"reflect"
	"regexp"
	"slices"

	"codeberg.org/sbinet/npyio/npy"
	"codeberg.org/sbinet/npyio/npy/float16"
)

const (
	npyMagic       = "\x93NUMPY"
	maxCoordinates = 100 // of a point in an array, such as its principal components
)

var (
	errNPYHeader = errors.New("the NumPy header is damaged, cut short or newer than version 3; save the array again with numpy.save")
	// realType ends on the size of one value in bytes.
	realType = regexp.MustCompile(`^'[<>|=]?(b1|[iu][1248]|f[248])'$`)
)

// parseNPY refuses an array that passes the options' limits before it converts any value.
func parseNPY(data []byte, o Options) (*Array, error) {
	reader, size, err := openNPY(data)
	if err != nil {
		return nil, err
	}
	descr := reader.Header.Descr
	match := realType.FindStringSubmatch(descr.Type)
	if match == nil {
		return nil, unsuitable{fmt.Errorf("the array's type %s is not a real number of at most 64 bits; save it with astype(float)", excerpt(descr.Type))}
	}
	count, err := countValues(descr.Shape)
	if err != nil {
		return nil, err
	}
	if need := count * int(match[1][1]-'0'); need != size {
		return nil, fmt.Errorf("shape %v needs %d bytes of data but the file has %d; it is cut short or holds more than one array, so save it again",
			descr.Shape, need, size)
	}
	if o.OfPoints && len(descr.Shape) > 1 && descr.Shape[len(descr.Shape)-1] > maxCoordinates {
		return nil, unsuitable{notPoints(descr.Shape)}
	}
	most := o.MostValues
	tooMany := most > 0 && count > most
	if mayHaveGaps := match[1][0] == 'f'; tooMany && !mayHaveGaps {
		return nil, tooManyValues(descr.Shape, most)
	}
	var raw npy.Array
	if err := reader.Read(&raw); err != nil {
		return nil, fmt.Errorf("cannot read the array: %w", err)
	}

	stored := reflect.ValueOf(raw.Data())
	for i, known := 0, 0; tooMany && i < count; i++ {
		if !math.IsNaN(toFloat(stored.Index(i))) {
			known++
		}
		if known > most {
			return nil, tooManyValues(descr.Shape, most)
		}
	}
	a := &Array{Shape: descr.Shape, Values: make([]float64, count)}
	for i := range a.Values {
		from := i
		if descr.Fortran {
			from = fortranOffset(a.Shape, i)
		}
		if a.Values[i] = toFloat(stored.Index(from)); math.IsInf(a.Values[i], 0) {
			return nil, fmt.Errorf("the value at %v is not finite; correct it, or use NaN for a gap", unravel(a.Shape, i))
		}
	}
	return a, nil
}

// openNPY also returns the size of the values in bytes. It shields npyio, which trusts the header's
// stated length, panics on some damaged ones, and lacks version 3. That is version 2 in UTF-8.
func openNPY(data []byte) (reader *npy.Reader, size int, err error) {
	const versionAt, lengthAt = len(npyMagic), len(npyMagic) + 2
	if len(data) < lengthAt+4 || data[versionAt] > 1 && binary.LittleEndian.Uint32(data[lengthAt:]) > math.MaxUint16 {
		return nil, 0, errNPYHeader
	}
	defer func() {
		if recover() != nil || err != nil {
			reader, err = nil, errNPYHeader
		}
	}()
	start, rest := bytes.Clone(data[:lengthAt]), bytes.NewReader(data[lengthAt:])
	if start[versionAt] == 3 {
		start[versionAt] = 2
	}
	reader, err = npy.NewReader(io.MultiReader(bytes.NewReader(start), rest))
	return reader, rest.Len(), err
}

func notPoints(shape []int) error {
	return fmt.Errorf("an array of the shape %v is neither a list of points nor tracks over time, walker and coordinate; "+
		"if it covers a grid, read it as values or counts with Matrix (--matrix)", shape)
}

func tooManyValues(shape []int, most int) error {
	return fmt.Errorf("the entries of a matrix of the shape %v pass the limit of %d; average some", shape, most)
}

// countValues multiplies out a shape without overflow.
func countValues(shape []int) (int, error) {
	if len(shape) < 1 || len(shape) > 3 {
		return 0, unsuitable{fmt.Errorf("the array has %d dimensions; reshape it to 1, 2 or 3", len(shape))}
	}
	count := 1
	for _, size := range shape {
		if size < 1 {
			return 0, fmt.Errorf("an array of shape %v holds no values; every size must be positive", shape)
		}
		if size > maxValues/count {
			return 0, fmt.Errorf("shape %v is past the limit of %d values; use a coarser grid", shape, maxValues)
		}
		count *= size
	}
	return count, nil
}

// unravel turns a row-major offset into one index an axis.
func unravel(shape []int, offset int) []int {
	index := make([]int, len(shape))
	for axis, size := range slices.Backward(shape) {
		index[axis], offset = offset%size, offset/size
	}
	return index
}

// fortranOffset turns a row-major offset into a column-major one.
func fortranOffset(shape []int, offset int) (turned int) {
	for _, size := range slices.Backward(shape) {
		turned, offset = turned*size+offset%size, offset/size
	}
	return turned
}

func toFloat(v reflect.Value) float64 {
	switch {
	case v.CanFloat():
		return v.Float()
	case v.CanInt():
		return float64(v.Int())
	case v.Kind() == reflect.Bool:
		if v.Bool() {
			return 1
		}
		return 0
	case v.Type() == reflect.TypeFor[float16.Num]():
		return halfToFloat(v.Interface().(float16.Num).Uint16())
	}
	return float64(v.Uint())
}

// halfToFloat stands in for float16.Num.Float32, which gets subnormals wrong.
func halfToFloat(bits uint16) float64 {
	sign := 1 - 2*float64(bits>>15)
	exponent, fraction := int(bits>>10&0x1f), float64(bits&0x3ff)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 0x1f:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return sign * math.Inf(1)
	}
	return math.NaN()
}
