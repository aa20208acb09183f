package similar

import (
	"context"
	"fmt"
	"iter"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pqlc/pqlc/testdata/draws"
)

// A dictionary is a [Dictionary] in memory that counts the labels read from it.
type dictionary struct {
	labels []string
	stems  map[string][]uint32
	reads  int
}

func newDictionary(labels ...string) *dictionary {
	d := &dictionary{labels: slices.Compact(slices.Sorted(slices.Values(labels))), stems: map[string][]uint32{}}
	for i, label := range d.labels {
		for _, stem := range stemSet(nil, label) {
			d.stems[stem] = append(d.stems[stem], uint32(i))
		}
	}
	return d
}

func (d *dictionary) LabelCount() int                 { return len(d.labels) }
func (d *dictionary) StemLabels(stem string) []uint32 { return d.stems[stem] }

func (d *dictionary) StemsStarting(prefix string) iter.Seq[string] {
	return slices.Values(slices.DeleteFunc(slices.Sorted(maps.Keys(d.stems)), func(stem string) bool { return !strings.HasPrefix(stem, prefix) }))
}

func (d *dictionary) Label(label uint32) string {
	d.reads++
	return d.labels[label]
}

func (d *dictionary) StemCount(label uint32) int { return len(stemSet(nil, d.Label(label))) }

func (d *dictionary) FindLabel(text string) (uint32, bool) {
	i, ok := slices.BinarySearch(d.labels, text)
	return uint32(i), ok
}

func collectionOf(labels ...string) *Collection {
	return NewCollection([]Part{{Dictionary: newDictionary(labels...)}})
}

func TestAppendStems(t *testing.T) {
	for label, want := range map[string]string{
		"process the payments by check": "process payment check",
		"posting posted posts":          "post post post",
		"to be":                         "to be",
		"invoice not approved":          "invoic not approv",
		"customer's order #42, (re-do)": "custom order 42 re",
		"prüfung läuft":                 "prüfung läuft",
		"审核abc订单":                       "审 核 abc 订 单",
		"???":                           "",
		"a\xffb2":                       "b2",
	} {
		got := AppendStems([]string{"kept"}, label)
		if got[0] != "kept" || strings.Join(got[1:], " ") != want {
			t.Errorf("AppendStems(%q) = %q, want %q", label, got, want)
		}
	}
}

func naiveCosine(a, b string, weight func(stem string, count int) float64) float64 {
	vectorOf := func(label string) (v map[string]float64, length float64) {
		counts, v := map[string]int{}, map[string]float64{}
		for _, stem := range AppendStems(nil, withoutSuffix(label)) {
			counts[stem]++
		}
		for stem, count := range counts {
			v[stem] = weight(stem, count)
			length += v[stem] * v[stem]
		}
		return v, math.Sqrt(length)
	}
	va, la := vectorOf(a)
	vb, lb := vectorOf(b)
	if withoutSuffix(a) == withoutSuffix(b) {
		return 1
	}
	if Opposed(a, b) {
		return 0
	}
	cosine := 0.0
	for stem, w := range va {
		if vb[stem] != 0 {
			cosine += w * vb[stem] / (la * lb)
		}
	}
	return cosine
}

func naiveSpelling(a, b string) float64 {
	vectorOf := func(label string) (v map[string]float64, squared float64) {
		v = map[string]float64{}
		for _, stem := range AppendStems(nil, withoutSuffix(label)) {
			padded := []rune(" " + stem + " ")
			for i := range len(padded) - 2 {
				trigram := string(padded[i : i+3])
				v[trigram] = max(v[trigram], float64(float32(1/math.Sqrt(float64(len(padded)-2)))))
			}
		}
		for _, w := range v {
			squared += w * w
		}
		return v, squared
	}
	va, sa := vectorOf(a)
	vb, sb := vectorOf(b)
	if withoutSuffix(a) == withoutSuffix(b) {
		return 1
	}
	cosine := 0.0
	for trigram, w := range va {
		if vb[trigram] != 0 && !Opposed(a, b) {
			cosine += w * vb[trigram] / math.Sqrt(sa*sb)
		}
	}
	return cosine
}

// naiveDistance is the textbook table. With anywhere, a may match any part of b.
func naiveDistance(a, b []rune, anywhere bool) int {
	column := make([]int, len(a)+1)
	for i := range column {
		column[i] = i
	}
	least := len(a)
	for _, r := range b {
		diagonal := column[0]
		if !anywhere {
			column[0]++
		}
		for i := range a {
			if a[i] != r {
				diagonal++
			}
			diagonal, column[i+1] = column[i+1], min(diagonal, column[i]+1, column[i+1]+1)
		}
		least = min(least, column[len(a)])
	}
	if anywhere {
		return least
	}
	return column[len(a)]
}

type engine struct {
	name  string
	find  func(c *Collection, ctx context.Context, query string, threshold float64) []Match
	naive func(labels []string) func(a, b string) float64
}

var engines = []engine{
	{"words", (*Collection).Words, func([]string) func(a, b string) float64 {
		return func(a, b string) float64 { return naiveCosine(a, b, func(string, int) float64 { return 1 }) }
	}},
	{"tfidf", (*Collection).TFIDF, func(labels []string) func(a, b string) float64 {
		having := map[string]int{}
		for _, label := range labels {
			for _, stem := range stemSet(nil, withoutSuffix(label)) {
				having[stem]++
			}
		}
		return func(a, b string) float64 {
			return naiveCosine(a, b, func(stem string, count int) float64 {
				return float64(count) * (1 + math.Log(float64(1+len(labels))/float64(1+having[stem])))
			})
		}
	}},
	{"spelling", (*Collection).Spelling, func([]string) func(a, b string) float64 { return naiveSpelling }},
	{"levenshtein", (*Collection).Levenshtein, func([]string) func(a, b string) float64 {
		return func(a, b string) float64 {
			ra, rb := []rune(a), []rune(b)
			return 1 - float64(naiveDistance(ra, rb, false))/float64(2*max(len(ra), len(rb), 1))
		}
	}},
}

func (e engine) check(t *testing.T, c *Collection, labels []string, query string, threshold float64) {
	t.Helper()
	got := map[string]float64{}
	for _, m := range e.find(c, t.Context(), query, threshold) {
		if _, twice := got[m.Label]; twice || !slices.Contains(labels, m.Label) {
			t.Fatalf("%s %q[%v]: %q is repeated or not live", e.name, query, threshold, m.Label)
		}
		got[m.Label] = m.Score
	}
	score := e.naive(labels)
	for _, label := range labels {
		want := score(query, label)
		if s, found := got[label]; found != (want >= threshold-1e-9) || found && math.Abs(s-want) > 1e-12 {
			t.Fatalf("%s %q[%v]: %q scores %v, but found is %v with %v", e.name, query, threshold, label, want, found, s)
		}
	}
}

func randomLabel(random *rand.Rand) string {
	words := strings.Fields("pay pays a complete not payment paid in out order orders ordered check cheque the of to ship bill prüfen 审核 ?? a b 7")
	count := 1 + random.IntN(4)
	if random.IntN(10) == 0 {
		count = 10 + random.IntN(25) // past one and two machine words of characters
	}
	picked := make([]string, count)
	for i := range picked {
		picked[i] = words[random.IntN(1+random.IntN(len(words)))]
	}
	return strings.Join(picked, " ") + []string{"", "", "", "", "+complete", " + complete"}[random.IntN(6)]
}

// randomCollection has parts that overlap, and dead labels.
func randomCollection(random *rand.Rand) (c *Collection, live []string) {
	var parts []Part
	isLive := map[string]bool{}
	for range 1 + random.IntN(3) {
		var labels []string
		for range random.IntN(60) {
			label := randomLabel(random)
			labels = append(labels, label)
			if random.IntN(3) == 0 { // a long shared prefix
				labels = append(labels, label+" "+randomLabel(random))
			}
		}
		d := newDictionary(labels...)
		part := Part{Dictionary: d}
		if every := uint32(random.IntN(4)); every > 1 {
			part.Live = func(label uint32) bool { return label%every != 0 }
		}
		for i, label := range d.labels {
			if part.Live == nil || part.Live(uint32(i)) {
				isLive[label] = true
			}
		}
		parts = append(parts, part)
	}
	return NewCollection(parts), slices.Sorted(maps.Keys(isLive))
}

func TestEnginesAgreeWithNaiveScoring(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range draws.Count(120) {
		c, labels := randomCollection(random)
		if got := slices.Sorted(c.All(t.Context())); !slices.Equal(got, labels) {
			t.Fatalf("All() = %q, want %q", got, labels)
		}
		query, other := randomLabel(random), randomLabel(random)
		if len(labels) > 0 {
			other = labels[random.IntN(len(labels))]
			if random.IntN(2) == 0 {
				query = labels[random.IntN(len(labels))]
			}
		}
		for _, e := range engines {
			onTheEdge := e.naive(labels)(query, other)
			for _, threshold := range []float64{0, 0.5, 0.75, 0.9, 1, random.Float64(), onTheEdge, min(1, onTheEdge+2e-9)} {
				e.check(t, c, labels, query, threshold)
			}
		}
	}
}

func FuzzEngines(f *testing.F) {
	f.Add("pay cash\npay by cash\npayé\n??", "pay cask", uint8(190))
	f.Add("a\xc3\na\xc3\xa9\n", "", uint8(0))
	f.Fuzz(func(t *testing.T, text, query string, level uint8) {
		if len(text) > 2000 || len(query) > 300 {
			t.Skip("too slow to score naively")
		}
		d := newDictionary(strings.Split(text, "\n")...)
		for _, e := range engines {
			e.check(t, NewCollection([]Part{{Dictionary: d}}), d.labels, query, float64(level)/255)
		}
	})
}

func TestWithinAgreesWithTheTable(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		query, text := randomLabel(random), randomLabel(random)
		p := newPattern(query)
		if got, want := p.within(text, make(column, p.blocks)), naiveDistance([]rune(query), []rune(text), true); got != want {
			t.Fatalf("%q within %q = %d, want %d", query, text, got, want)
		}
	}
}

func TestLookUpReadsFewLabels(t *testing.T) {
	var labels []string
	for i := range 10_000 {
		labels = append(labels, fmt.Sprintf("%04d check order k%03d", i, i%500))
	}
	d := newDictionary(labels...)
	for _, e := range engines {
		d.reads = 0
		found := e.find(NewCollection([]Part{{Dictionary: d}}), t.Context(), labels[1234], 0.99)
		if len(found) != 1 || d.reads > len(labels)/20 && e.name != "spelling" {
			t.Errorf("%s found %v and read %d of %d labels", e.name, found, d.reads, len(labels))
		}
	}
}

func TestNearest(t *testing.T) {
	c := collectionOf("check invoice", "check invoices", "invoice", "send the invoice to the customer", "pay", "archive order", "insure parcel", "ware verpacken")
	for query, want := range map[string]string{
		"check invoice":   "check invoice",
		"chek invoice":    "check invoice",
		"invoice checks":  "check invoice",
		"invoce":          "invoice",
		"custo":           "send the invoice to the customer",
		"custmer":         "send the invoice to the customer",
		"insurance":       "insure parcel",
		"waren verpacken": "ware verpacken",
		"pya":             "",
		"zebra":           "",
	} {
		got := ""
		if matches := c.Nearest(t.Context(), query, 1); len(matches) > 0 {
			got = matches[0].Label
		}
		if got != want {
			t.Errorf("Nearest(%q) = %q, want %q", query, got, want)
		}
	}
}

func TestFewNearestAreTheFirstOfAll(t *testing.T) {
	var labels []string
	for i := range 200 {
		labels = append(labels, strings.Repeat("re", i*7%11)+"check invoice "+strings.Repeat("x", i%19+1))
	}
	c := collectionOf(labels...)
	all := c.Nearest(t.Context(), "check invoice", math.MaxInt)
	if len(all) != len(labels) {
		t.Fatalf("%d of %d labels are near", len(all), len(labels))
	}
	for n := range 30 {
		if got := c.Nearest(t.Context(), "check invoice", n); !slices.Equal(got, all[:n]) {
			t.Errorf("the nearest %d are %v, want %v", n, got, all[:n])
		}
	}
}

func BenchmarkAppendStems(b *testing.B) {
	var stems []string
	for b.Loop() {
		stems = AppendStems(stems[:0], "posting of the incoming invoices")
	}
}

func TestNegationsAndSuffixes(t *testing.T) {
	for _, c := range []struct {
		query, label string
		similar      bool
	}{
		{"receive payment", "payment not received", false},
		{"payment not received", "payment received", false},
		{"receive payment", "no payment received", false},
		{"receive payment", "payment wasn't received", false},
		{"ship goods with invoice", "ship goods without invoice", false},
		{"zahlung erhalten", "zahlung nicht erhalten", false},
		{"zahlung erhalten", "keine zahlung erhalten", false},
		{"payment not received", "payments are not received", true},
		{"enter sales order", "enter sales order no.", true},
		{"notify customer", "customer notified", true},
		{"payment", "payment+complete", true},
		{"payment+complete", "payment", true},
		{"a", "a+complete", true},
		{"order+complete", "payment+complete", false},
		{"complete", "payment+complete", false},
	} {
		for _, e := range engines[:3] {
			if found := e.find(collectionOf(c.label), t.Context(), c.query, 0.75); (len(found) == 1) != c.similar {
				t.Errorf("%s: ~%q among %q = %v", e.name, c.query, c.label, found)
			}
		}
	}
}

func TestLookUpsStopWithTheirContext(t *testing.T) {
	var labels []string
	for i := range 100 * pollEvery {
		labels = append(labels, fmt.Sprintf("check the order %d", i))
	}
	d := newDictionary(labels...)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, e := range engines {
		for _, threshold := range []float64{0, 0.5} {
			d.reads = 0
			e.find(NewCollection([]Part{{Dictionary: d}}), ctx, "check the order", threshold)
			if d.reads > len(labels)/10 {
				t.Errorf("%s at %v read %d of %d labels", e.name, threshold, d.reads, len(labels))
			}
		}
	}
}
