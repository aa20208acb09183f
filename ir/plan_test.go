package ir

import (
	"bytes"
	"errors"
	"flag"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

// everyOperation returns the programs that testdata/v1.plan holds.
func everyOperation() []*Program {
	return []*Program{{
		Source:  "every operation",
		Columns: []Column{{Name: "Owner"}, {All: true}},
		Tasks:   []Task{{Label: "pay"}, {Label: "ship\n\x1b", Match: Similar}, {Label: "prüfen", Match: AtThreshold, Threshold: 0.8}},
		Instructions: []Instruction{
			{Op: OpTrue},
			{Op: OpFalse},
			{Op: OpLocation, Path: "/sales", Span: Span{6, 15}},
			{Op: OpHolds, Predicate: 6, Tasks: []TaskID{0, 1}},
			{Op: OpExecutes, Tasks: []TaskID{0, Wildcard, 2}},
			{Op: OpTasks, Tasks: []TaskID{0, 2}},
			{Op: OpSlots},
			{Op: OpUnion, Args: []Register{5, 6}},
			{Op: OpIntersect, Args: []Register{7, 6}},
			{Op: OpExcept, Args: []Register{7, 5}},
			{Op: OpKeep, Predicate: 13, Inner: All, Args: []Register{5, 9}},
			{Op: OpNonEmpty, Args: []Register{10}},
			{Op: OpExists, Predicate: 1, Args: []Register{8}},
			{Op: OpForAll, Predicate: 4, Args: []Register{5, 6}},
			{Op: OpNot, Args: []Register{1}},
			{Op: OpAnd, Args: []Register{0, 2, 3, 14}},
			{Op: OpOr, Args: []Register{4, 11}},
			{Op: OpAndNot, Args: []Register{15, 16, 12, 13}},
		},
	}, {
		Count:        true,
		Instructions: []Instruction{{Op: OpTrue}},
	}}
}

// everyStatement returns the programs that testdata/v2.plan holds after those of [everyOperation].
func everyStatement() []*Program {
	owner, late := Column{Name: "Owner"}, Column{Kind: ConditionColumn, Register: 2, As: "late"}
	return []*Program{{
		Parameters: []string{"who", "what"},
		Tasks: []Task{
			{Label: "pay", Or: &Task{Label: "settle%", Match: Like, Or: &Task{Label: Placeholder("what"), Match: Similar}}},
			{Label: Placeholder("who"), Property: Role},
		},
		Instructions: []Instruction{
			{Op: OpWith, Tasks: []TaskID{1}},
			{Op: OpCompare, Comparison: &Comparison{Attribute: "Cost", Operator: GreaterOrEqual, Value: "-1.5", Numeric: true}},
			{Op: OpHolds, Predicate: atMost, Times: 2, Tasks: []TaskID{0}},
			{Op: OpExecutes, Tasks: []TaskID{AnyEvent, WildcardExcept, 0, AnyEventExcept, 0}},
			{Op: OpCompare, Comparison: &Comparison{Attribute: "Owner", Operator: IsLike, Value: Placeholder("who")}},
		},
		Columns: []Column{owner, late, {Kind: CountColumn}},
		GroupBy: []Column{owner, late, {Kind: SetColumn, As: "task"}},
		OrderBy: []SortKey{{Column: Column{Kind: CountColumn}, Descending: true}, {Column: owner, Numeric: true}},
		Limit:   new(3),
	}, {
		Source:       "a rule",
		Tasks:        []Task{{Label: "pay"}},
		Instructions: []Instruction{{Op: OpTrue}, {Op: OpHolds, Tasks: []TaskID{0}}, {Op: OpFalse}, {Op: OpNot, Args: []Register{2}}},
		Rule:         &Rule{Name: "paid", Severity: SeverityWarning, Line: 7, Applicable: 1, Requirement: 2, Tasks: []TaskID{0}, Span: Span{0, 6}, RequirementSpan: Span{2, 6}},
	}, {
		Tasks:        []Task{{Label: "audit"}},
		Instructions: []Instruction{{Op: OpTrue}, {Op: OpFalse}},
		Insert:       &Insert{Pattern: []Step{{Wildcard, AnyEvents}, {0, NoGap}}},
	}}
}

var update = flag.Bool("update", false, "write testdata/v2.plan anew")

func fixture(t testing.TB, name string) []byte {
	t.Helper()
	plan, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func read(plan []byte) ([]*Program, error) { return ReadPlan("q.plan", bytes.NewReader(plan)) }

func TestVersion1(t *testing.T) {
	programs, err := ReadPlan("v1.plan", iotest.OneByteReader(bytes.NewReader(fixture(t, "v1.plan"))))
	if err != nil || !reflect.DeepEqual(programs, everyOperation()) {
		t.Fatalf("read %v, %v", programs, err)
	}
}

func TestVersion2(t *testing.T) {
	want := append(everyOperation(), everyStatement()...)
	var written bytes.Buffer
	if err := WritePlan(&written, want); err != nil {
		t.Fatal(err)
	}
	if *update {
		if err := os.WriteFile("testdata/v2.plan", written.Bytes(), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if !bytes.Equal(written.Bytes(), fixture(t, "v2.plan")) {
		t.Error("the format changed without a new version")
	}
	if programs, err := read(fixture(t, "v2.plan")); err != nil || !reflect.DeepEqual(programs, want) {
		t.Fatalf("read %v, %v", programs, err)
	}
}

func TestEveryDamageIsReported(t *testing.T) {
	plan := fixture(t, "v1.plan")
	check := func(damaged []byte) {
		t.Helper()
		if _, err := read(damaged); err == nil || !strings.HasPrefix(err.Error(), "q.plan: ") {
			t.Fatalf("%x: got %v", damaged, err)
		}
	}
	for i := range plan {
		check(plan[:i])
		check(slices.Delete(slices.Clone(plan), i, i+1))
		for flip := 1; flip < 256; flip++ {
			damaged := slices.Clone(plan)
			damaged[i] ^= byte(flip)
			check(damaged)
		}
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	plan := fixture(t, "v1.plan")
	body := plan[headerSize : len(plan)-checksumSize]
	for want, data := range map[string][]byte{
		"not a plan file":              []byte("SELECT * FROM *;"),
		"it has only 0 bytes":          nil,
		"it has 40 of its":             plan[:40],
		"it goes on after":             append(slices.Clone(plan), 0),
		"checksum does not match":      bytes.Replace(plan, []byte("pay"), []byte("day"), 1),
		"has version 3":                frame(3, body),
		"limit of 64 MiB":              []byte(planMagic + "\x01\x00\x00\x00\xff\xff\xff\xff"),
		"at least one program":         frame(1, []byte{0}),
		"larger than the rest":         frame(1, []byte{0xff, 0xff, 0xff, 0x7f}),
		"bad number at byte 16":        frame(1, []byte{0xff}),
		"bytes follow":                 frame(1, append(slices.Clone(body), 0)),
		"program 1: the last instruct": frame(2, encodePrograms([]*Program{{Instructions: []Instruction{{Op: OpSlots}}}})),
	} {
		if _, err := read(data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := ReadPlan("q.plan", iotest.ErrReader(os.ErrPermission)); !errors.Is(err, os.ErrPermission) {
		t.Errorf("got %v, want the reader's error", err)
	}
}

func TestWritePlanWritesNothingUnreadable(t *testing.T) {
	huge := &Program{Source: strings.Repeat(" ", MaxPlanSize), Instructions: []Instruction{{Op: OpTrue}}}
	for name, programs := range map[string][]*Program{"none": nil, "invalid": {{}}, "huge": {huge}} {
		var out bytes.Buffer
		if err := WritePlan(&out, programs); err == nil || out.Len() > 0 {
			t.Errorf("%s: wrote %d bytes, %v", name, out.Len(), err)
		}
	}
}

// FuzzReadPlan also reads each input as a body, behind a checksum that matches.
func FuzzReadPlan(f *testing.F) {
	f.Add(fixture(f, "v1.plan"))
	f.Add(encodePrograms(everyStatement()))
	f.Add(encodePrograms(everyOperation()))
	f.Add(encodePrograms(everyOperation()[1:]))
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, plan := range [][]byte{data, frame(1, data), frame(planVersion, data)} {
			programs, err := read(plan)
			if err != nil {
				continue
			}
			for _, p := range programs {
				if lines := strings.Count(p.String(), "\n"); lines != len(p.Instructions)+1 {
					t.Fatalf("%d instructions print as\n%s", len(p.Instructions), p)
				}
			}
			var written bytes.Buffer
			if err := WritePlan(&written, programs); err != nil {
				t.Fatal(err)
			}
			if again, err := read(written.Bytes()); err != nil || !reflect.DeepEqual(again, programs) {
				t.Fatalf("%v reads back as %v, %v", programs, again, err)
			}
		}
	})
}
