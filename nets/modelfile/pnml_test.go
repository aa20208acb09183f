package modelfile_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/nets"
)

func places(ids string) (text string) {
	for id := range strings.FieldsSeq(ids) {
		text += fmt.Sprintf(`<place id=%q/>`, id)
	}
	return text
}

func place(id, inside string) string { return fmt.Sprintf(`<place id=%q>%s</place>`, id, inside) }

// tasks returns transitions that are named as their ids.
func tasks(ids string) (text string) {
	for id := range strings.FieldsSeq(ids) {
		text += task(id, id, "")
	}
	return text
}

func task(id, name, inside string) string {
	return fmt.Sprintf(`<transition id=%q><name><text>%s</text></name>%s</transition>`, id, name, inside)
}

// arcs returns the arcs of paths such as "i>a>p i>b>p". All have one id.
func arcs(paths string) (text string) {
	for path := range strings.FieldsSeq(paths) {
		nodes := strings.Split(path, ">")
		for i := range nodes[1:] {
			text += arc(nodes[i], nodes[i+1], "")
		}
	}
	return text
}

func arc(source, target, inside string) string {
	return fmt.Sprintf(`<arc id="arc" source=%q target=%q>%s</arc>`, source, target, inside)
}

func label(name, text string) string { return fmt.Sprintf("<%s><text>%s</text></%[1]s>", name, text) }

func tool(name, inside string) string {
	return fmt.Sprintf(`<toolspecific tool=%q version="1.0">%s</toolspecific>`, name, inside)
}

func dots(name string, n int) string {
	return fmt.Sprintf(`<%s><structure><numberof><subterm><numberconstant value="%d"/></subterm>
		<subterm><dotconstant/></subterm></numberof></structure></%[1]s>`, name, n)
}

// A construct is a net, or a whole document, and the behaviour that it implies.
type construct struct {
	name, text, want, note string
}

func (c construct) document() string {
	if strings.HasPrefix(c.text, "<pnml") {
		return c.text
	}
	return `<pnml><net id="net">` + c.text + `</net></pnml>`
}

var (
	sequence = places("i p o") + arcs("i>a>p>b>o")
	marked   = place("i", label("initialMarking", "1"))
	operator = tool("WoPeD", `<operator id="x" type="106"/>`)
	finalOnP = `<finalmarkings><marking><place idref="p"><text>1</text></place><place idref="i"><text>0</text></place></marking></finalmarkings>`
)

var constructs = []construct{
	{name: "no pages, no marking, one arc id", text: sequence + tasks("a b"), want: "a b a<b"},
	{name: "nested pages and references", want: "a b a<b", text: `<page id="1">` + places("i p") + tasks("a") + arcs("i>a") +
		`<referencePlace id="r1" ref="p"/><page id="2"><referencePlace id="r2" ref="r1"/><referenceTransition id="ra" ref="a"/>` +
		places("o") + tasks("b") + arcs("ra>r2>b>o") + `</page></page>`},
	{name: "prefixes", want: "a", text: `<pnml xmlns:x="X"><x:net><x:place id="i"/><x:place id="o"/>
		<x:transition id="t"><x:name><x:text>a</x:text></x:name></x:transition>` + arcs("i>t>o") + `</x:net></pnml>`},
	{name: "weights", want: "a b c a<b a<c b<c b|b", text: places("i p q o") + tasks("a b c") + arcs("i>a p>b>q c>o") +
		arc("a", "p", label("inscription", "2")) + arc("q", "c", label("inscription", " 2 "))},
	{name: "parallel arcs", want: "a b a<b", note: "weights added", text: places("i p o") + tasks("a b") + arcs("i>a>p b>o") +
		`<arc id="second" source="a" target="p"/>` + arc("p", "b", label("inscription", "2"))},
	{name: "one arc twice", text: sequence + tasks("a b") + arcs("a>p"), want: "a b a<b"},
	{name: "several sinks", text: places("i o1 o2 o3") + tasks("a b") + arcs("i>a>o1 a>o2 i>b>o3"), want: "a? b?"},
	{name: "final marking", text: places("i p") + tasks("a b") + arcs("i>a>p>b>p") + finalOnP, want: "a b? a<b b<b"},
	{name: "final marking of a module", want: "a b? a<b b<b",
		text: `<pnml><module><ports/><net>` + places("i p") + tasks("a b") + arcs("i>a>p>b>p") + `</net>` + finalOnP + `</module></pnml>`},
	{name: "final marking on a place", want: "a b? a<b b<b",
		text: places("i") + place("p", label("finalMarking", "1")) + tasks("a b") + arcs("i>a>p>b>p")},
	{name: "empty final marking", text: sequence + tasks("a b") + `<finalmarkings><marking/></finalmarkings>`, want: "a b a<b"},
	{name: "unnamed transition", text: sequence + tasks("a") + `<transition id="b"/>`, want: "a"},
	{name: "empty names", text: sequence + task("a", "", "") + `<transition id="b"/>`, want: ""},
	{name: "no names", text: sequence + `<transition id="a"/><transition id="b"/>`, want: "a b a<b", note: "ids are the labels"},
	{name: "ProM 6", want: "a", text: sequence + task("a", "a", `<toolspecific tool="ProM" version="6.4" activity="a+complete"/>`) +
		task("b", "tau", `<toolspecific tool="ProM" version="6.4" activity="$invisible$"/>`)},
	{name: "stochastic", want: "a", note: "probabilities",
		text: sequence + tasks("a") + task("b", "b", tool("StochasticPetriNet", `<property key="invisible">true</property>`))},
	{name: "data net", want: "a", note: "data guards",
		text: sequence + tasks("a") + `<transition id="b" invisible="true" guard="x&gt;1">` + label("name", "b") + `</transition>`},
	{name: "ProM 5", want: "a a (start) a (start)<a", text: places("i p q o") + arcs("i>1>p>2>q>3>o") +
		task("1", `a\nstart`, tool("ProM", `<logevent><name>a</name><type>start</type></logevent>`)) + task("2", `t2\n`, tool("ProM", "")) +
		task("3", "a (complete)", tool("ProM", `<logevent><name>a</name><type>complete</type></logevent>`))},
	{name: "WoPeD operator", want: "a? b? x a<x b<x", text: places("i p q o") + place("centre", operator) + tasks("a b") +
		task("x1", "x", operator) + task("x2", "x", operator) + task("x3", "x", operator) + arcs("i>a>p>x1>centre>x3>o i>b>q>x2>centre")},
	{name: "WoPeD subprocesses", want: "a? b? inner? sub? inner<b sub<b sub<inner", text: places("i o") + tasks("a") +
		task("sub", "sub", tool("WoPeD", "<subprocess>true</subprocess>")) + arcs("i>sub>o i>a>o") +
		`<page id="sub"><net>` + places("i o") + tasks("inner") + arcs("i>inner>o") +
		`<page id="inner"><net>` + places("i o") + tasks("b") + arcs("i>b>o") + `</net></page></net></page>`},
	{name: "WoPeD subprocess without content", want: "a b a<b", text: sequence + tasks("a b") + `<page id="a"><net>` + places("i p") + `</net></page>`},
	{name: "Yasper XOR", want: "a? b? x x<a x<b", text: places("i p q o") + task("x", "x", label("type", "XOR")) + tasks("a b") + arcs("i>x>p>a>o x>q>b>o")},
	{name: "PIPE", want: "a", text: `<token id="Default"/>` + places("o") +
		place("i", `<initialMarking><value>Default,2,Red,0</value></initialMarking><capacity><value>0</value></capacity>`) +
		`<transition id="t"><name><value>a</value></name><priority><value>1</value></priority></transition>` + arcs("t>o") +
		arc("i", "t", `<inscription><value>Default,2</value></inscription><type value="normal"/>`)},
	{name: "labels as attributes", want: "a", text: `<place id="i" initialMarking="2"/><place id="o"/><transition id="t" name="a"/>
		<arc source="i" target="t" weight="2"/>` + arcs("t>o")},
	{name: "plain tokens in a high-level net", want: "a", text: places("o") + tasks("a") + arcs("a>o") + arc("i", "a", dots("hlinscription", 2)) +
		place("i", `<type><structure><usersort declaration="D"/></structure></type>`+dots("hlinitialMarking", 2)) +
		`<declaration><structure><declarations><namedsort id="D"><dot/></namedsort></declarations></structure></declaration>`},
	{name: "inhibitor arc", want: "unsound", text: marked + places("o") + tasks("a b") + arcs("i>a>o i>b>o") + arc("i", "b", label("arctype", "inhibitor"))},
	{name: "reset arcs", want: "a b? c? d? a<b a<c a<d b|c c<d", text: marked + places("p q r o") + tasks("a b c d") +
		arcs("i>a>p>b>o a>q>c>r>d>o p>d") + arc("q", "b", label("type", "reset")) + arc("r", "b", label("arctype", "reset"))},
	{name: "flags in any letter case", want: "a", note: "probabilities", text: places("i p q r s o") + arcs("i>a>p>b>q>c>r>d>s>e>o") + tasks("a") +
		task("b", "b", tool("stochasticPetriNet", `<property key="Invisible">True</property>`)) +
		task("c", "c", `<toolspecific tool="PROM" activity="$Invisible$"/>`+label("condition", "TRUE")) +
		`<transition id="d" invisible="TRUE" name="d"/><transition id="e" invisible="1" name="e"/>`},
	{name: "a stage in capitals", want: "a", text: places("i o") + arcs("i>a>o") +
		task("a", "x", tool("ProM", `<logevent><name>a</name><type>COMPLETE</type></logevent>`))},
	{name: "tagged in capitals", text: task("a", "a", label("tagged", "True")), want: `unsupported: line 1: transition "a" is <tagged>`},
	{name: "TAPAAL", want: "unsound: ", text: marked + places("o") + tasks("a b") + arcs("i>b>o a>o") +
		`<arc source="i" target="a" type="timed" inscription="[0,inf)" weight="1"/><arc source="i" target="b" type="tapnInhibitor" inscription="[0,inf)"/>`},
	{name: "TAPAAL's engine", want: "a", note: "times", text: marked + places("o") + tasks("a") +
		`<inputArc source="i" target="a" inscription="[2,5]"/><outputArc source="a" target="o" inscription="1"/><inhibitorArc id="z" source="o" target="a"/>`},
	{name: "timed inhibitor", text: oneTask + `<arc id="z" source="o" target="t" type="tapnInhibitor" inscription="[1,2]"/>`, want: `unsupported: line 2: arc "z" is an inhibitor arc that applies only to tokens of a certain age`},
	{name: "TAPAAL's components", text: `<pnml><shared-place name="p"/><net>` + oneTask + `</net></pnml>`, want: `unsupported: line 1: shared-place "p" joins`},
	{name: "two spellings", text: sequence + task("a", "Pay", "") + task("b", "pay", ""), want: "pay pay<pay", note: `one task: "Pay" and "pay"`},
	{name: "two spellings beyond ASCII", text: sequence + task("a", "Maß", "") + task("b", "MASS", ""), want: "mass mass<mass", note: `"Maß" and "MASS"`},
	{name: "two line breaks", text: sequence + task("a", "a b", "") + task("b", "a\nb", ""), want: "a b a b<a b"},
	{name: "generated names", text: sequence + task("a", "t1", "") + task("b", "tau_2", ""), want: "t1 tau_2 t1<tau_2", note: `hides them: "t1", "tau_2"`},
	{name: "unknown label", text: sequence + tasks("a") + task("b", "b", "<cost>5</cost>"), want: "a b a<b", note: "<cost>"},

	{name: "capacity", text: place("p", label("capacity", "2")), want: `unsupported: line 1: place "p" has <capacity> 2`},
	{name: "priorities", text: tasks("a") + task("b", "b", label("priority", "2")), want: `unsupported: line 1: transition "b" has <priority> 2`},
	{name: "colours", text: place("p", label("initialMarking", "Red,1")) + place("q", label("initialMarking", "Blue,1")), want: `unsupported: line 1: place "q" has coloured tokens`},
	{name: "sort", text: place("p", `<type><structure><integer/></structure></type>`), want: `unsupported: line 1: place "p" has a high-level <type>`},
	{name: "condition", text: task("a", "a", label("condition", "x=1")), want: `unsupported: line 1: transition "a" has a high-level <condition>`},
	{name: "variable", text: oneTask + arc("o", "t", label("inscription", "x")), want: `unsupported: line 2: arc "arc" has inscription "x"`},
	{name: "read arc", text: oneTask + arc("o", "t", label("type", "read")), want: `unsupported: line 2: arc "arc" has type "read"`},
	{name: "weighted inhibitor", text: oneTask + arc("o", "t", label("type", "inhibitor")+label("inscription", "2")), want: `unsupported: line 2: arc "arc" is an inhibitor arc of weight 2`},
	{name: "transport arc", text: oneTask + `<transportArc source="i" target="o"/>`, want: `unsupported: line 2: <transportArc>`},
	{name: "too many tokens", text: place("p", label("initialMarking", "99999999999")), want: `unsupported: line 1: place "p" has initialMarking 99999999999, above the limit`},
	{name: "later extension", text: oneTask + `<toolspecific tool="pqlc" version="2"/>`, want: `unsupported: line 2: <toolspecific> has version "2"`},
	{name: "extension that does not fit", want: `unreadable: line 1: <toolspecific> does not fit the net`,
		text: task("a", "a", `<toolspecific tool="pqlc"><orSplit/></toolspecific>`) + `<toolspecific tool="pqlc" version="1"/>`},
	{name: "loose arc", text: oneTask + arcs("t>x"), want: `unreadable: line 2: arc "arc" ends at "x"`},
	{name: "arc between places", text: oneTask + arcs("i>o"), want: `unreadable: line 2: arc "arc" does not join a place and a transition`},
	{name: "repeated node id", text: places("p") + tasks("p"), want: `unreadable: line 1: transition "p" has the id of an earlier node`},
	{name: "reference cycle", text: `<referencePlace id="a" ref="b"/><referencePlace id="b" ref="a"/>`, want: `unreadable: line 1: referencePlace "a" leads into a cycle`},
	{name: "final marking of no place", text: oneTask + finalOnP, want: `unreadable: line 2: <marking> names "p"`},
}

// behaviour lists a sound net's labels, with "?" if not in every run, and then
// its causal pairs as x<y and its concurrent ones as x|y.
func behaviour(t *testing.T, net *nets.Net) string {
	analysis := nets.Analyze(t.Context(), net, nets.Budget{})
	if analysis.Verdict != nets.Sound {
		return analysis.Verdict.String() + ": " + analysis.Reason
	}
	r := analysis.Relations
	var facts, pairs []string
	for x, name := range r.Labels {
		facts = append(facts, name)
		if r.Always[x/64]>>(x%64)&1 == 0 {
			facts[x] += "?"
		}
		for y, other := range r.Labels {
			if r.Holds(nets.CausalPair, x, y) {
				pairs = append(pairs, name+"<"+other)
			}
			if x <= y && r.Holds(nets.ConcurrentPair, x, y) {
				pairs = append(pairs, name+"|"+other)
			}
		}
	}
	slices.Sort(pairs)
	return strings.Join(append(facts, pairs...), " ")
}

func TestPNMLConstructs(t *testing.T) {
	for _, c := range constructs {
		t.Run(c.name, func(t *testing.T) {
			m := read(t, c.document())[0]
			got := m.Verdict.String() + ": " + m.Reason
			if m.Net != nil {
				got = behaviour(t, m.Net)
			}
			if got != c.want && !(strings.HasPrefix(c.want, "un") && strings.HasPrefix(got, c.want)) {
				t.Errorf("got  %s\nwant %s", got, c.want)
			}
			if notes := strings.Join(m.Notes, "\n"); !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
				t.Errorf("notes %q, want %q", notes, c.note)
			}
		})
	}
}

func TestPNMLLayout(t *testing.T) {
	at := func(x int) string {
		return fmt.Sprintf(`<graphics><position x="%d" y="50"/><dimension x="20" y="40"/></graphics>`, x)
	}
	drawn := func(i, a, o int, extra string) *nets.Diagram {
		text := place("i", at(i)) + task("a", "pay", at(a)) + place("o", at(o)) + arc("i", "a", at(70)) + arcs("a>o") + extra
		return read(t, construct{text: text}.document())[0].Net.Diagram
	}
	d := drawn(10, 100, 200, "")
	if got, want := fmt.Sprint(d.Nodes[0].Name, d.Nodes[0].At, d.Edges[0].Route, d.Edges[1].Route), "pay{90 30} [{10 50} {70 50} {100 50}] []"; got != want {
		t.Errorf("diagram %s, want %s", got, want)
	}
	if at := drawn(10, 100, 200, tool("WoPeD", "")).Nodes[0].At; at != (nets.Point{X: 100, Y: 50}) {
		t.Errorf("WoPeD's position is the corner, but got %v", at)
	}
	if drawn(5, 5, 5, "") != nil || drawn(10, 100, 200, places("undrawn")) != nil {
		t.Error("a net without a real layout has a diagram")
	}
}

func TestWoPeDResources(t *testing.T) {
	text := sequence + tasks("b") + "\n" + task("a", "a", tool("WoPeD", `<transitionResource roleName="Clerk" organizationalUnitName="Sales"/>`))
	net := read(t, construct{text: text}.document())[0].Net
	a, b := net.Diagram.Node(net.Transitions[1].Node), net.Diagram.Node(net.Transitions[0].Node)
	if got := fmt.Sprint(*a.Work, a.Line); got != "{[Clerk] Sales [] [] [] [] [] []} 2" || b.Work != nil {
		t.Errorf("got %s and %v", got, b.Work)
	}
	if err := checkExport(t, "resources", net); err != nil {
		t.Error(err)
	}
}

func TestPNMLNodeLimit(t *testing.T) {
	var chain strings.Builder
	for i := range nets.MaxNodes / 2 {
		fmt.Fprintf(&chain, `<place id="p%d"/><transition id="t%[1]d"/><arc source="p%[1]d" target="t%[1]d"/>`, i)
	}
	if m := read(t, construct{text: chain.String()}.document())[0]; m.Net == nil {
		t.Errorf("at the limit: %s", m.Reason)
	}
	if m := read(t, construct{text: chain.String() + places("more")}.document())[0]; !strings.Contains(m.Reason, "limit of 100000 nodes") {
		t.Errorf("past the limit: %q", m.Reason)
	}
}
