package note

import (
	"encoding/json"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestWords(t *testing.T) {
	n := New("copies", Mild, "%d rows are copies", 3).Advise("remove %s", "them").From("100%.csv")
	if n.Statement() != "100%.csv: 3 rows are copies" || n.String() != "100%.csv: 3 rows are copies; remove them" {
		t.Errorf("statement %q, sentence %q", n.Statement(), n)
	}
}

func TestNotesSurviveAFile(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringOf(rapid.RuneFrom([]rune(`%d; "é\`)))
		n := New("key", Severity(rapid.IntRange(0, int(Grave)).Draw(t, "severity")), "%s", text.Draw(t, "statement")).
			Advise("%s", text.Draw(t, "advice")).From(text.Draw(t, "source"))
		data, err := json.Marshal(n)
		var back Note
		if err == nil {
			err = json.Unmarshal(data, &back)
		}
		if err != nil || back.Key != n.Key || back.Severity != n.Severity || back.String() != n.String() || back.Statement() != n.Statement() {
			t.Fatalf("%s came back as %v, with the error %v", data, back, err)
		}
	})
	if err := json.Unmarshal([]byte(`{"severity": "dire"}`), new(Note)); err == nil {
		t.Error("an unknown severity was read")
	}
}

func TestListsGoByKeyAndSeverityAndNotByWords(t *testing.T) {
	list := List{New("a", Info, "trust nothing"), New("b", Mild, "b"), New("c", Grave, "all is well"), New("d", Grave, "d"), New("e", Choice, "b")}
	for _, c := range []struct{ got, want []string }{
		{list.Warnings().Strings(), []string{"b", "all is well", "d"}},
		{list.Choices().Strings(), []string{"trust nothing", "b"}},
		{list.Without("a", "c").Distinct().From("f").Strings(), []string{"f: b", "f: d"}},
	} {
		if !slices.Equal(c.got, c.want) {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
	if list.Gravest().Key != "c" || !list.Has("e") || list.Has("trust") {
		t.Errorf("the gravest is %q", list.Gravest().Key)
	}
}

func TestAddLeavesOtherListsAlone(t *testing.T) {
	first := make(List, 0, 4)
	second := first
	first.Add(true, New("a", Mild, "a"))
	second.Add(true, New("b", Mild, "b"))
	second.Add(false, New("c", Mild, "c"))
	if first[0].Key != "a" || len(second) != 1 {
		t.Errorf("the lists are %v and %v", first, second)
	}
}
