package generate

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"sync"

	"github.com/pqlc/pqlc/nets"
)

// A stem is a verb, an adjective and an object, such as "Approve overdue invoice".
const stems = uint64(len(verbs) * len(adjectives) * len(objects))

const (
	// repeatedShare of the tasks have the label of another task of their model.
	repeatedShare = 0.005

	// A rare label is a stem, one of so many codes and a qualifier: about 40 characters,
	// as in the synthetic collection. Labels that differ in the code alone are similar.
	// With 10¹¹ labels to draw from, few are equal even in ten million models.
	codes = 90_000
	// A family of neighbouring models stands for the variants of one process. Of
	// their tasks, some share a stem with the family and fewer the whole label.
	familySize, familyLabels  = 8, 12
	sameStemShare, equalShare = 0.30, 0.05

	// hotLabels is the size of the hot vocabulary. Its rarer half are the labels
	// of the commoner half with a qualifier added, and so are similar to them.
	hotLabels = 10_000
)

// label gives each task a label.
func (c Collection) label(random *rand.Rand, model int, net *nets.Net, tasks []int) {
	labels := make([]string, 0, len(tasks))
	for len(labels) < len(tasks) {
		if len(labels) > 0 && random.Float64() < repeatedShare {
			labels = append(labels, labels[random.IntN(len(labels))])
		} else if label := c.drawLabel(random, model); !slices.Contains(labels, label) {
			labels = append(labels, label)
		}
	}
	// Hot labels tend to be drawn first, and would otherwise favour the oldest tasks.
	random.Shuffle(len(labels), func(i, j int) { labels[i], labels[j] = labels[j], labels[i] })
	for i, task := range tasks {
		net.Transitions[task].Label = labels[i]
	}
}

func (c Collection) drawLabel(random *rand.Rand, model int) string {
	if c.Hot {
		return hotVocabulary()[zipfRank(random, hotLabels)]
	}
	if c.Academic {
		return c.academicLabel(random, model)
	}
	stem, code := random.Uint64(), random.Uint64()
	if share := random.Float64(); share < sameStemShare {
		stem = mix(mix(c.Seed) + uint64(model/familySize*familyLabels+random.IntN(familyLabels)))
		if share < equalShare {
			code = mix(stem)
		}
	}
	return codedLabel(stem, code)
}

func codedLabel(stem, code uint64) string {
	label := append(appendStem(make([]byte, 0, 64), stem), ' ')
	label = append(strconv.AppendUint(label, 10_000+code%codes, 10), ' ')
	return string(append(label, qualifiers[stem/stems%uint64(len(qualifiers))]...))
}

// zipfRank draws a rank from zero, with a chance close to proportional to 1/(rank+1).
func zipfRank(random *rand.Rand, ranks int) int {
	return min(int(0.5*math.Pow(float64(2*ranks+1), random.Float64())-0.5), ranks-1)
}

var hotVocabulary = sync.OnceValue(func() []string {
	// A step that shares no factor with the number of stems visits each once.
	const step = 48_271
	labels := make([]string, hotLabels)
	for rank := range hotLabels / 2 {
		labels[rank] = string(appendStem(nil, uint64(rank)*step))
		labels[rank+hotLabels/2] = labels[rank] + " " + qualifiers[rank%len(qualifiers)]
	}
	return labels
})

func appendStem(text []byte, stem uint64) []byte {
	n := int(stem % stems)
	text = append(append(text, verbs[n%len(verbs)]...), ' ')
	n /= len(verbs)
	text = append(append(text, adjectives[n%len(adjectives)]...), ' ')
	return append(text, objects[n/len(adjectives)]...)
}

var verbs = [...]string{
	"Accept", "Adjust", "Allocate", "Analyse", "Approve", "Archive", "Assess", "Assign", "Audit", "Book", "Calculate", "Cancel",
	"Check", "Classify", "Close", "Collect", "Compare", "Confirm", "Create", "Dispatch", "Escalate", "Estimate", "Forward", "Inspect",
	"Issue", "Match", "Monitor", "Negotiate", "Post", "Prepare", "Print", "Publish", "Receive", "Reconcile", "Record", "Register",
	"Reject", "Release", "Renew", "Reverse", "Review", "Scan", "Send", "Settle", "Sign", "Submit", "Update", "Verify",
}

var adjectives = [...]string{
	"annual", "blocked", "bulk", "central", "corporate", "critical", "daily", "damaged", "digital", "direct", "disputed", "domestic",
	"draft", "duplicate", "early", "expired", "external", "final", "foreign", "global", "inbound", "initial", "internal", "joint",
	"late", "legal", "local", "manual", "missing", "monthly", "new", "open", "outbound", "overdue", "partial", "pending",
	"prepaid", "private", "quarterly", "recurring", "regional", "retail", "seasonal", "special", "standard", "technical", "urgent", "weekly",
}

var objects = [...]string{
	"account", "agreement", "application", "asset", "balance", "batch", "bid", "bonus", "budget", "campaign", "catalogue", "certificate",
	"claim", "complaint", "contract", "credit", "delivery", "deposit", "discount", "document", "expense", "fee", "forecast", "freight",
	"grant", "incident", "inquiry", "inventory", "invoice", "lease", "ledger", "licence", "loan", "material", "notice", "offer",
	"order", "parcel", "payment", "payroll", "permit", "plan", "policy", "price", "project", "quota", "quotation", "rebate",
	"receipt", "refund", "reminder", "repair", "report", "request", "return", "sample", "schedule", "shipment", "statement", "stock",
	"tariff", "ticket", "voucher", "warranty",
}

var qualifiers = [...]string{
	"by email", "by phone", "for customer", "for supplier", "in warehouse", "at branch", "with manager", "in portal",
}
