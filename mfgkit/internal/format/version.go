package format

import (
	"reflect"
	"slices"
	"strconv"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// A file is written in the oldest version that holds it. A key that version 1 lacks states
// its version in the tag `since:"N"` of its field. A type some of whose values need a later
// version than its key does implements versioned.
type versioned interface {
	// needs returns the version that the value needs, and the value's name in a message.
	needs() (version int, what string)
}

// need is a version, and the first thing in a file that needs it.
type need struct {
	version int
	what    string
}

// needOf returns the oldest version that holds a struct of this package.
func needOf(file any) need {
	n := need{version: 1}
	n.walk(reflect.ValueOf(file), "")
	return n
}

func (n *need) raise(version int, what string) {
	if version > n.version {
		*n = need{version, what}
	}
}

func (n *need) walk(value reflect.Value, path string) {
	if value.Kind() == reflect.Pointer {
		if !value.IsNil() {
			n.walk(value.Elem(), path)
		}
		return
	}
	if v, ok := value.Interface().(versioned); ok {
		n.raise(v.needs())
	}
	switch value.Kind() {
	case reflect.Slice:
		for i := 0; i < value.Len() && hasKeys(value.Type().Elem()); i++ {
			n.walk(value.Index(i), path)
		}
	case reflect.Struct:
		for i := range value.NumField() {
			field, own := value.Type().Field(i), value.Field(i)
			if !field.IsExported() || own.IsZero() || (own.Kind() == reflect.Slice && own.Len() == 0) {
				continue
			}
			key, _, _ := strings.Cut(field.Tag.Get("json"), ",")
			key = strings.Trim(path+"."+key, ".")
			if version, err := strconv.Atoi(field.Tag.Get("since")); err == nil {
				n.raise(version, strconv.Quote(key))
			}
			n.walk(own, key)
		}
	}
}

func (u Unknowns) needs() (version int, what string) {
	keys := slices.Clone(u.Others)
	for _, own := range u.Own {
		keys = append(keys, own.Key)
	}
	n := need{version: 1}
	for _, key := range keys {
		n.raise(unknown.KindOf(unknown.Key(key)).Since, strconv.Quote(key))
	}
	return n.version, n.what
}

// hasKeys reports whether the entries of a list can need a version. Readings have no tags, and
// there may be millions of them.
func hasKeys(entry reflect.Type) bool {
	return entry.Kind() == reflect.Pointer || (entry.Kind() == reflect.Struct && entry != reflect.TypeFor[Reading]())
}
