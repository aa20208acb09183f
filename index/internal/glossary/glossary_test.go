package glossary_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/index/internal/glossary"
	"github.com/pqlc/pqlc/nets"
)

// The file stands for the glossaries that users keep, which every later release must read.
func TestReleasedGlossaryIsRead(t *testing.T) {
	g, err := glossary.Read("../../testdata/glossary.csv")
	if err != nil {
		t.Fatal(err)
	}
	const want = "[{receive payment Receive payment [+ payment] []} {ship goods Ship goods [send goods waren versenden] [ship goods back]}]"
	if got := fmt.Sprint(g.Terms()); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	for label, want := range map[string]string{" SEND\ngoods": "ship goods", "Ship Goods": "ship goods", "Ship samples": "ship samples", "Credit check": "credit check"} {
		if got := g.Normalize(label); got != want {
			t.Errorf("%q is %q, want %q", label, got, want)
		}
	}
}

func TestContradictionsNameBothRows(t *testing.T) {
	for rows, want := range map[string]string{
		"a,x,yes\nb,X,yes":       `g.csv:3: "X" is a wording of "b" here, and of "a" in line 2`,
		"a,b,yes\nB,c,yes":       `g.csv:3: "B" is a term here, but line 2 makes it a wording of "a"`,
		"b,c,no\nx,y,\na,b,yes":  `g.csv:4: "b" is a wording of "a" here, but a term in line 2`,
		"a,x,yes\nA,x,no":        `g.csv:3: "x" has the decision no for "A" here, and yes in line 2`,
		"a,x,maybe":              `g.csv:2: the decision is "maybe"; write yes or no`,
		"a,,yes":                 `g.csv:2: the row has the decision yes, but its term or its label is empty`,
		"a,A,no":                 `g.csv:2: "a" has the decision no for itself`,
		"a,x,yes\na,x,yes\na,x,": "",
		"a,x,yes\nb,x,no\nc,x,":  "",
		"a,a,yes\nb,a,no\n,x,":   "",
	} {
		_, err := glossary.Parse("g.csv", []byte("term,label,decision\n"+rows))
		if want == "" && err != nil || want != "" && (err == nil || !strings.HasPrefix(err.Error(), want)) {
			t.Errorf("%q: got the error %v, want %q", rows, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte("term,label,decision\na,b,yes\na,c,no\nd,c,yes\nd,e,\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		g, err := glossary.Parse("g.csv", data)
		if err != nil {
			return
		}
		for _, term := range g.Terms() {
			for _, label := range append([]string{term.Label}, term.Wordings...) {
				if found, _ := g.Lookup(label); found.Label != term.Label {
					t.Errorf("%q belongs to both %q and %q", label, term.Label, found.Label)
				}
			}
		}
	})
}

func TestApplyGivesATermOneSpellingInANet(t *testing.T) {
	g, err := glossary.Parse("", []byte("term,label,decision\nship,send,yes\nPay,settle,yes"))
	if err != nil {
		t.Fatal(err)
	}
	net := &nets.Net{Transitions: []nets.Transition{{Label: "Send"}, {Label: "SHIP"}, {Label: "settle"}, {}}}
	labels := func(net *nets.Net) (text string) {
		for _, transition := range net.Transitions {
			text += transition.Label + "/" + transition.Wording + " "
		}
		return text
	}
	reworded := glossary.Apply(g, net)
	got := labels(reworded) + labels(net) + labels(glossary.Apply(nil, reworded))
	if want := "SHIP/Send SHIP/ Pay/settle / " + strings.Repeat("Send/ SHIP/ settle/ / ", 2); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
