package declare

import (
	"strings"
	"testing"

	"github.com/pqlc/pqlc/compiler"
)

const preamble = `# declarations
activity Check, then pack
activity Ship [air]
bind Ship [air]: weight, org:group
weight: integer between 1 and 99
org:group, desk: A, B (north)

`

func TestTemplates(t *testing.T) {
	for line, want := range map[string]string{
		`Existence[a] | |`:                 `AtLeast("a", 1)`,
		`Existence3[a] | |`:                `AtLeast("a", 3)`,
		`Absence[a]`:                       `AtMost("a", 0)`,
		`Absence1[a] | |`:                  `AtMost("a", 0)`,
		`Absence2[a] | |`:                  `AtMost("a", 1)`,
		`Exactly 2[a]||`:                   `Exactly("a", 2)`,
		`AtMost1[a]`:                       `AtMost("a", 1)`,
		`AtMostOne(a)`:                     `AtMost("a", 1)`,
		`AtLeast2(a)`:                      `AtLeast("a", 2)`,
		`Participation(a (1))`:             `AtLeast("a (1)", 1)`,
		`Init[a] | |`:                      `Init("a")`,
		`end[a] | | # last`:                `End("a")`,
		`Exclusive Choice[a,b] | | |`:      `ExclusiveChoice("a", "b")`,
		`Precedence[a, b] |True |true |`:   `Precedence("a", "b")`,
		`Alternate Succession[a, b ]| | |`: `AlternateSuccession("a", "b")`,
		`Chain_Response[a, b]`:             `ChainResponse("a", "b")`,
		`Co-Existence[a, b]`:               `CoExistence("a", "b")`,
		`Not Co-Existence[a, b]`:           `NotCoExistence("a", "b")`,
		`Not Responded Existence[a, b]`:    `NotCoExistence("a", "b")`,
		`Not Response[a, b]`:               `NotSuccession("a", "b")`,
		`Not Precedence[a, b]`:             `NotSuccession("a", "b")`,
		`Not Chain Response[a, b]`:         `NotChainSuccession("a", "b")`,
		`NotChainPrecedence(a, b)`:         `NotChainSuccession("a", "b")`,

		`Response[Check, then pack, Ship [air]] | | |`: `Response("Check, then pack", "Ship [air]")`,
		`R2: Precedence(Pay, Ship)`:                    `Precedence("Pay", "Ship")`,
		`weight: Init[a] | |`:                          `Init("a")`,
		`Precedence[{Phone, Write}, Log] | | |`:        `Precedence("Phone" | "Write", "Log")`,
		`Response({a,b},{c, Check, then pack})`:        `Response("a" | "b", "c" | "Check, then pack")`,
		`Existence2[{a, b}]`:                           `AtLeast("a" | "b", 2)`,
		`Init[Check, then pack]`:                       `Init("Check, then pack")`,
		`Response[a: "x") OR TRUE, b\ #1]`:             `Response("a: \"x\") OR TRUE", "b\\ #1")`,
	} {
		file, err := Read("f.decl", preamble+line+"\n", false)
		if err != nil || len(file.Constraints) != 1 || file.Constraints[0].Condition != want || file.Constraints[0].Line != 8 || file.Warnings != nil {
			t.Errorf("%s gives %v, %v; want %s", line, file, err, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for line, want := range map[string]string{
		`Response[a, b] |A.weight > 5 | |`: `Response[a, b] has the data or time condition "A.weight > 5"`,
		`Response[a, b] | |same desk |`:    `Response[a, b] has the data or time condition "same desk"`,
		`Init[a] | |0,5,d`:                 `Init[a] has the data or time condition "0,5,d"`,
		`Respons[a, b]`:                    `no Declare template "Respons"`,
		`TotalCausal[a, b]`:                `no Declare template`,
		`Response2[a, b]`:                  `no Declare template`,
		`Absence0[a]`:                      `no trace satisfies`,
		`Existence99999999999[a]`:          `too large`,
		`Response[a]`:                      `takes two activities`,
		`Response[a, ]`:                    `takes two activities`,
		`Init[a, b]`:                       `takes one activity`,
		`Response[a, b, c]`:                `which comma`,
		`Response[a: x, b`:                 `expected an activity`,
		`R2: Precedense(Pay, Ship)`:        `no Declare template "Precedense"`,
		`R2: Precedence(Pay, Ship`:         `expected an activity`,
		`R2: Precedence(Pay, Ship);`:       `expected an activity`,
		`activity Pay Init[Pay]`:           `runs on into the constraint`,
		`Response[{a, b}]`:                 `takes two activities`,
		`Response[{a, b, c]`:               `takes two activities`,
		`Response[{a, }, c]`:               `missing between the braces`,
		`Response a b`:                     `expected an activity`,
		strings.Repeat("x", MaxLine+1):     `limit of 16 KiB`,
	} {
		_, err := Read("f.decl", preamble+line, false)
		if err == nil || !strings.HasPrefix(err.Error(), "f.decl:8: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40s gives %v, want %s", line, err, want)
		}
	}
	if _, err := Read("f.decl", preamble, false); err == nil {
		t.Error("a file without a constraint is read")
	}
	if _, err := Read("f.decl", strings.Repeat("x\n", 50), false); strings.Count(err.Error(), "\n") != maxErrors {
		t.Errorf("many mistakes give %v", err)
	}
}

func TestNoLineIsPassedOverInSilence(t *testing.T) {
	file, err := Read("f", preamble+"R1: Init(a)\nR2: pay before shipping\nResponse[a, b B] | |B.weight > 5\n", true)
	if err != nil || len(file.Constraints) != 1 || file.Constraints[0].Name != "R1: Init[a]" ||
		len(file.Warnings) != 1 || !strings.HasPrefix(file.Warnings[0], `f:9: the line is taken for the values of "R2"`) ||
		len(file.Skipped) != 1 || !strings.HasPrefix(file.Skipped[0], "f:10: skipped: Response[a, b B] has") {
		t.Errorf("got %v, %v", file, err)
	}
}

// Whatever an activity is called, it stays one string of one atom.
func FuzzRead(f *testing.F) {
	f.Add(preamble + "Response[Check, then pack, Ship [air]] | | |\nAbsence2(\"a\\)")
	f.Fuzz(func(t *testing.T, text string) {
		file, err := Read("f", strings.ToValidUTF8(text, "?"), true)
		if err != nil {
			return
		}
		for _, c := range file.Constraints {
			program, err := compiler.Compile("SELECT * FROM * WHERE "+c.Condition, compiler.Options{})
			if err == nil && len(program.Tasks) > 2 || err != nil && !strings.Contains(err.Error(), "empty") {
				t.Errorf("%s gives %s: %v", c.Name, c.Condition, err)
			}
		}
	})
}
