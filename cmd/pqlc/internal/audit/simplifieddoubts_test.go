package audit

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/index"
)

// process writes one from paths such as "A x [ok]B; x C", and the elements of the nodes that are no plain tasks.
// Of the others, an ID with a capital is a task of that name, and one that starts with x or p an exclusive or a parallel gateway.
func process(id, paths string, elements ...string) string {
	text := strings.Join(elements, "\n")
	for path := range strings.SplitSeq(paths, ";") {
		last := ""
		for _, match := range regexp.MustCompile(`(?:\[(\S+)\])?(\w+)`).FindAllStringSubmatch(path, -1) {
			condition, node := match[1], match[2]
			switch {
			case strings.Contains(text, ` id="`+node+`"`):
			case node[0] == 'x':
				text += fmt.Sprintf(`<exclusiveGateway id=%q/>`, node)
			case node[0] == 'p':
				text += fmt.Sprintf(`<parallelGateway id=%q/>`, node)
			default:
				text += fmt.Sprintf(`<task id=%q name=%[1]q/>`, node)
			}
			if condition != "" {
				condition = "<conditionExpression>${" + condition + "}</conditionExpression>"
			}
			if last != "" {
				text += fmt.Sprintf(`<sequenceFlow sourceRef=%q targetRef=%q>%s</sequenceFlow>`, last, node, condition)
			}
			last = node
		}
	}
	return fmt.Sprintf(`<process id=%q>%s</process>`, id, text)
}

func messages(ends ...string) (text string) {
	for _, pair := range ends {
		from, to, _ := strings.Cut(pair, " ")
		text += fmt.Sprintf(`<messageFlow sourceRef=%q targetRef=%q/>`, from, to)
	}
	return "<collaboration>" + text + "</collaboration>"
}

func TestDoubtsInOtherFormats(t *testing.T) {
	const (
		guarded = `<pnml><net id="n"><place id="i"/><place id="o"/><transition id="t" guard="x &gt; 1"><name><text>Pay</text></name></transition>
			<arc source="i" target="t"/><arc source="t" target="o"/></net></pnml>`
		linked = `<epml><epc epcId="1" name="a"><function id="f"><name>Order</name><toProcess linkToEpcId="2"/></function></epc>
			<epc epcId="2" name="b"><function id="g"><name>Ship</name></function></epc></epml>`
	)
	dir := t.TempDir()
	for name, text := range map[string]string{"n.pnml": guarded, "c.epml": linked} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	ix, _, err := index.Load(t.Context(), []string{dir}, index.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer ix.Close()
	for requirement, want := range map[string]string{`AtMost("Pay", 0)`: "/n.pnml", `AtMost("Pay", 1)`: "", `NOT CanOccur("Ship")`: "/c.epml#a"} {
		result, got := run(t, ix, `RULE "r" FROM * REQUIRE `+requirement, Options{}).Results[0], ""
		for finding := range result.FindingsOf(result.InDoubt()) {
			if slices.ContainsFunc(finding.Doubts, func(d Doubt) bool { return d.Kind == SimplifiedDoubt }) {
				got += finding.Model.Path()
			}
		}
		if got != want {
			t.Errorf("%s puts %q in doubt, want %q", requirement, got, want)
		}
	}
}

func TestDoubtsOfSimplifications(t *testing.T) {
	const (
		call     = `<callActivity id="Call" name="Call" calledElement="other"/>`
		reminder = `<boundaryEvent id="b" attachedToRef="Wait" cancelActivity="false"><messageEventDefinition/></boundaryEvent>`
		twice    = "Start x1 [ok]Approve x2 Log x3 [ok]Pay; x1 [!ok]x2; x3 [!ok]Stop"
	)
	event := func(element, id, definition string) string {
		return fmt.Sprintf(`<%s id=%q><%s/></%[1]s>`, element, id, definition)
	}
	signals := event("intermediateThrowEvent", "t", `signalEventDefinition signalRef="s"`) + event("intermediateCatchEvent", "c", `signalEventDefinition signalRef="s"`)
	timers := `<eventBasedGateway id="g"/>` + event("intermediateCatchEvent", "t1", "timerEventDefinition") + event("intermediateCatchEvent", "t2", "timerEventDefinition")
	failing := process("other", "Verify x Done; x e", event("endEvent", "e", "errorEventDefinition"))
	looping := func(loop string) string { return `<task id="Pay" name="Pay">` + loop + `</task>` }
	// Each requirement has its outcome in the model of the process "main", and a part of each doubt.
	for name, c := range map[string]struct {
		file    string
		reading index.Reading
		want    map[string]string
	}{
		"a call": {process("main", "Pay Call Close", call) + process("other", "Ship Inner", strings.NewReplacer("Call", "Inner", "other", "third").Replace(call)) + process("third", "Pack Send"), 0, map[string]string{
			`Precedence("Close", "Ship")`:     `satisfied simplified: behind which /m.bpmn#other has "Ship"`,
			`NOT CanOccur("Send")`:            `not applicable simplified: /m.bpmn#third has "Send"`,
			`Response("Pay", "Ship")`:         `violated simplified: --end-to-end`,
			`ChainResponse("Call", "Close")`:  `satisfied simplified: "Call"`,
			`Precedence("Ship", "Pay")`:       `violated`,
			`Precedence("Pack", "Send")`:      `not applicable`,
			`Response("Pay", "Close")`:        `satisfied`,
			`Precedence("Close", "Pay")`:      `violated`,
			`NotCoExistence("Ship", "Other")`: `not applicable`,

			`* WHERE CanOccur("Ship") REQUIRE AtMost("Pay", 0)`:                  `out of scope simplified: WHERE selects the model, since a called process`,
			`* WHERE NOT CanOccur("Ship") REQUIRE AtMost("Pay", 0)`:              `violated simplified: WHERE selects the model`,
			`* WHERE NOT CanOccur("Ship") REQUIRE AtMost("Pay", 1)`:              `satisfied`,
			`* WHERE CanOccur("Pay") REQUIRE AtMost("Pay", 0)`:                   `violated`,
			`* WHERE "Name" = "x" AND CanOccur("Ship") REQUIRE AtMost("Pay", 0)`: `out of scope`,
		}},
		"a call that can fail": {process("main", "Order Approve Call Pay Close", call) + failing, 0, map[string]string{
			`Response("Approve", "Pay")`:   "satisfied simplified: can end in an error",
			`AlwaysOccurs("Close")`:        "satisfied simplified: can end in an error",
			`Response("Order", "Approve")`: "satisfied",
			`Response("Pay", "Close")`:     "satisfied",
			`Precedence("Approve", "Pay")`: "satisfied",
		}},
		"a call whose error is caught": {process("main", "Approve Call Pay; b Pay", call, `<boundaryEvent id="b" attachedToRef="Call"><errorEventDefinition/></boundaryEvent>`) + failing, 0, map[string]string{
			`Response("Approve", "Pay")`: "satisfied",
		}},
		"a call of nothing known": {process("main", "Pay Call Ship", call), 0, map[string]string{
			`Precedence("Check", "Ship")`: "violated simplified: whose steps are not known",
			`Precedence("Check", "Pay")`:  "violated",
			`Precedence("Pay", "Ship")`:   "satisfied",

			`* WHERE CanOccur("Check") REQUIRE AtMost("Pay", 0)`: "out of scope",
		}},
		"a callee that is given up": {process("main", "Pay Call", call) + process("other", "Start Listen x p Listen; p Notify; x Stop"), index.EndToEnd, map[string]string{
			`NOT CanOccur("Notify")`: "not applicable simplified: mend the called process",
			`AlwaysOccurs("Pay")`:    "satisfied",
		}},
		"instances one after the other": {process("main", "Wait Close; b Open Shut", reminder), 0, map[string]string{
			`AlternateResponse("Open", "Shut")`:  "satisfied simplified: one after the other",
			`Response("Open", "Shut")`:           "satisfied",
			`AlwaysOccurs("Open")`:               "violated",
			`AlternateResponse("Wait", "Close")`: "satisfied",
		}},
		"an event that comes once": {process("main", "Wait p; b Remind x; p x x2 Close", reminder), 0, map[string]string{
			`AtMost("Remind", 1)`:          "satisfied simplified: at most once",
			`Precedence("Wait", "Remind")`: "satisfied",
			`AtMost("Wait", 1)`:            "satisfied",
		}},
		"a loop": {process("main", "Order Pay", looping("<standardLoopCharacteristics/>")), 0, map[string]string{
			`AtMost("Pay", 3)`:           "violated simplified: any number of times",
			`Precedence("Pay", "Order")`: "violated",
			`Precedence("Order", "Pay")`: "satisfied",
		}},
		"a counted loop": {process("main", "Pay", looping(`<standardLoopCharacteristics loopMaximum="4"/>`)), 0, map[string]string{`AtMost("Pay", 3)`: "violated"}},
		"a collection": {process("main", "Order Pay Ship", looping(`<multiInstanceLoopCharacteristics x:collection="items"/>`)), 0, map[string]string{
			`Precedence("Pay", "Ship")`:   "violated simplified: may be empty",
			`Precedence("Ship", "Order")`: "violated",

			`* WHERE AlwaysOccurs("Pay") REQUIRE AtMost("Ship", 0)`: "out of scope simplified: may be empty",
		}},
		"a signal": {process("main", "p Approve t; p c Pay", signals), 0, map[string]string{
			`Precedence("Approve", "Pay")`:      "violated simplified: signals are left out",
			`ExistConcurrent("Approve", "Pay")`: "satisfied simplified: signals are left out",
			`AlwaysOccurs("Pay")`:               "satisfied",
		}},
		"a signal end to end": {process("main", "p Approve t; p c Pay", signals), index.EndToEnd, map[string]string{`Precedence("Approve", "Pay")`: "satisfied"}},
		"two timers":          {process("main", "Ask g t1 Remind; g t2 Cancel", timers), 0, map[string]string{`NOT CanOccur("Cancel")`: "violated simplified: may come at any moment"}},
		"an answer in another branch": {messages("Ask Hear", "Reply Get") + process("main", "p Ask; p Get") + process("other", "Hear Reply"), 0, map[string]string{
			`Precedence("Ask", "Get")`:   "violated simplified: message flows are left out",
			`Precedence("Reply", "Get")`: `violated simplified: /m.bpmn#other, which is read apart from this one, has the task "Reply"`,
		}},
		"an answer in the same branch": {messages("Ask Hear", "Reply Get") + process("main", "Ask Get Pay") + process("other", "Hear Reply"), 0, map[string]string{
			`Precedence("Pay", "Get")`:    "violated",
			`Precedence("Ask", "Pay")`:    "satisfied",
			`Precedence("Reply", "Hear")`: "not applicable",
		}},
		"pools that deadlock": {messages("Pay Cash", "Ship Get") + process("main", "Get Pay Close") + process("other", "Wait Cash Ship"), index.EndToEnd, map[string]string{
			`AlwaysOccurs("Pay")`: "satisfied simplified: for the pools together",
		}},
		"conditions": {process("main", twice), 0, map[string]string{
			`Precedence("Approve", "Pay")`:  `violated condition: takes ${!ok} after "Start"; then ${ok} after "Log". These contradict`,
			`CanConflict("Approve", "Pay")`: `satisfied condition: --stable-data`,
			`Precedence("Log", "Pay")`:      "satisfied",
		}},
		"conditions with a script between": {process("main", twice, `<scriptTask id="Log"><script>ok = 1</script></scriptTask>`), 0, map[string]string{`Precedence("Approve", "Pay")`: "violated"}},
		"stable data":                      {process("main", twice), index.StableData, map[string]string{`Precedence("Approve", "Pay")`: "satisfied", `AlwaysOccurs("Pay")`: "violated"}},
	} {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "m.bpmn")
			if err := os.WriteFile(path, []byte("<definitions>"+c.file+"</definitions>"), 0o600); err != nil {
				t.Fatal(err)
			}
			ix, _, err := index.Load(t.Context(), []string{path}, index.Options{With: c.reading})
			if err != nil {
				t.Fatal(err)
			}
			defer ix.Close()
			model, found := ix.Model("/m.bpmn#main")
			if !found {
				model, _ = ix.Model("/m.bpmn")
			}
			for requirement, want := range c.want {
				if !strings.Contains(requirement, "REQUIRE") {
					requirement = "* REQUIRE " + requirement
				}
				finding := run(t, ix, `RULE "r" FROM `+requirement, Options{}).Results[0].Finding(model)
				got, messages := finding.Outcome.String(), ""
				for _, doubt := range finding.Doubts {
					if kind := " " + doubt.Kind.String(); doubt.Kind != WordingDoubt && !strings.HasSuffix(got, kind) {
						got += kind
					}
					messages += doubt.Message + "\n"
				}
				if head, part, _ := strings.Cut(want, ": "); got != head || !strings.Contains(messages, part) {
					t.Errorf("%s: got %s, want %s\n%s", requirement, got, want, messages)
				}
			}
		})
	}
}
