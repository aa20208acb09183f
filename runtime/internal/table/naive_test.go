package table_test

import (
	"cmp"
	"fmt"
	"math/big"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
)

// The naive evaluator holds each row as texts, and groups and sorts by comparing
// them. A random query is its text and its meaning together.

// A model does its labels one after another, and may skip the optional ones.
type model struct {
	path       string
	labels     []string
	optional   map[string]bool
	attributes map[string]string
}

func (m *model) source() index.Source {
	net := &nets.Net{Places: make([]nets.Place, len(m.labels)+2), Initial: []nets.Arc{{Place: 0, Weight: 1}}}
	step := func(label string, from int) {
		net.Transitions = append(net.Transitions, nets.Transition{
			Label: label, In: []nets.Arc{{Place: int32(from), Weight: 1}}, Out: []nets.Arc{{Place: int32(from + 1), Weight: 1}},
		})
	}
	for i, label := range m.labels {
		step(label, i)
		if m.optional[label] {
			step("", i)
		}
	}
	step("", len(m.labels))
	source := index.Source{Path: m.path, Net: net}
	for _, name := range []string{"Owner", "Cost"} {
		if value, has := m.attributes[name]; has {
			source.Attributes = append(source.Attributes, index.Attribute{Name: name, Value: value})
		}
	}
	return source
}

type maker struct{ *rand.Rand }

func (r maker) pick(options ...string) string { return options[r.IntN(len(options))] }

func (r maker) owner() string {
	return r.pick("Sales", "SALES", " sales ", "Sales  East", "Zoë", "Zoe\u0308", "10", "9", "")
}

func (r maker) cost() string {
	return r.pick(fmt.Sprint(r.IntN(60)-10), fmt.Sprint(r.IntN(9), ".50"), "1E1", "n/a", "1,5")
}

func (r maker) model(path string) *model {
	m := &model{path: path, optional: map[string]bool{}, attributes: map[string]string{"Path": path}}
	count := r.IntN(5)
	if path == "/m/7" {
		count = 70 // more than a word of slots
	}
	for _, n := range r.Perm(max(count, 8))[:count] {
		label := fmt.Sprint(r.pick("t", "T"), n)
		m.labels, m.optional[label] = append(m.labels, label), r.IntN(3) == 0
	}
	if r.IntN(5) > 0 {
		m.attributes["Owner"], m.attributes["Cost"] = r.owner(), r.cost()
	}
	return m
}

// A column's value is one text, or for a set its labels.
type column struct {
	text  string
	value func(*model) []string
	isSet bool
}

func attribute(name string) column {
	return column{text: `"` + name + `"`, value: func(m *model) []string { return []string{m.attributes[name]} }}
}

func number(text string) (*big.Rat, bool) {
	return new(big.Rat).SetString(strings.Replace(text, ",", ".", 1))
}

func (r maker) comparison() (string, func(*model) bool) {
	name, operator := r.pick("Owner", "Cost", "Path"), r.pick("=", "<>", "<", "<=", ">", ">=", "LIKE")
	accepts := func(order int) bool { return strings.Contains(operator, [...]string{"<", "=", ">"}[order+1]) }
	value := func(m *model) string { return nets.Normalize(m.attributes[name]) }
	switch text := r.pick(r.owner(), r.cost(), "/m/3"); {
	case operator == "LIKE":
		pattern := r.pick("%", "", "s%", "%0", "_", "zo_", "%/1%", "%_")
		like := regexp.MustCompile("^" + strings.NewReplacer("%", ".*", "_", ".").Replace(pattern) + "$")
		return fmt.Sprintf("%q LIKE %q", name, strings.ToUpper(pattern)), func(m *model) bool { return like.MatchString(value(m)) }
	case r.IntN(2) == 0:
		return fmt.Sprintf("%q %s %q", strings.ToLower(name), operator, text), func(m *model) bool { return accepts(cmp.Compare(value(m), nets.Normalize(text))) }
	}
	text := r.pick("10", "-3", "2.5", "0", "30.0")
	bound, _ := number(text)
	return fmt.Sprintf("%q %s %s", name, operator, text), func(m *model) bool {
		n, ok := number(value(m))
		return ok && accepts(n.Cmp(bound))
	}
}

func (m *model) spelling(label string) string {
	for _, own := range m.labels {
		if strings.EqualFold(own, label) {
			return own
		}
	}
	return ""
}

func (r maker) condition() (string, func(*model) bool) {
	label := fmt.Sprint("t", r.IntN(8))
	has := func(m *model) bool { return m.spelling(label) != "" }
	text, passes := r.comparison()
	switch r.IntN(6) {
	case 0:
		return "TRUE", func(*model) bool { return true }
	case 1:
		return fmt.Sprintf("NOT CanOccur(%q)", label), func(m *model) bool { return !has(m) }
	case 2:
		return fmt.Sprintf("CanOccur(%q) AND NOT %s", label, text), func(m *model) bool { return has(m) && !passes(m) }
	case 3:
		return fmt.Sprintf("%s OR CanOccur(%q)", text, label), func(m *model) bool { return has(m) || passes(m) }
	}
	return text, passes
}

// set has the model's labels that keep accepts, and the written ones that in does.
func set(text string, keep func(m *model, label string) bool, in func(*model) bool, written ...string) column {
	return column{text: text, isSet: true, value: func(m *model) []string {
		labels := slices.DeleteFunc(slices.Clone(m.labels), func(label string) bool { return !keep(m, label) })
		for _, label := range written {
			if in(m) {
				labels = append(labels, cmp.Or(m.spelling(label), label))
			}
		}
		slices.SortFunc(labels, compareTexts)
		return slices.Compact(labels)
	}}
}

func (r maker) column() column {
	always := func(*model) bool { return true }
	lacksT1 := func(m *model) bool { return m.spelling("t1") == "" || m.optional[m.spelling("t1")] }
	switch r.IntN(9) {
	case 0:
		return set("GetTasks()", func(*model, string) bool { return true }, nil)
	case 1:
		return set("GetTasksAlwaysOccurs((*))", func(m *model, label string) bool { return !m.optional[label] }, nil)
	case 2:
		return set(`{"Zz", "A" | "t2" | LIKE "t6%"}`, func(_ *model, label string) bool { return label[1] == '6' }, always, "Zz", "A", "t2")
	case 3:
		return set(`({"t1"} UNION (*)) EXCEPT GetTasksAlwaysOccurs((*))`, func(m *model, label string) bool { return m.optional[label] }, lacksT1, "t1")
	case 4, 5:
		text, holds := r.condition()
		return column{text: "(" + text + ")", value: func(m *model) []string { return []string{fmt.Sprint(holds(m))} }}
	}
	return attribute(r.pick("Owner", "Owner", "Cost", "Cost", "Path", "Nothing"))
}

func compareTexts(a, b string) int { return strings.Compare(nets.Normalize(a), nets.Normalize(b)) }

// A row has a value for each column, and the count last.
type row [][]string

func compareRows(a, b row) int {
	return slices.CompareFunc(a, b, func(x, y []string) int { return slices.CompareFunc(x, y, compareTexts) })
}

// query returns a random query, and its rows for models in path order.
func (r maker) query(models []*model) (text string, lines []string) {
	var columns []column
	var selected []string
	for i := range 1 + r.IntN(3) {
		c := r.column()
		if !slices.ContainsFunc(columns, func(other column) bool { return other.text == c.text }) {
			columns, selected = append(columns, c), append(selected, fmt.Sprintf(`%s AS "c%d"`, c.text, i))
		}
	}
	where, holds := r.condition()
	var rows []row
	for _, m := range slices.DeleteFunc(slices.Clone(models), func(m *model) bool { return !holds(m) }) {
		var values row
		for _, c := range columns {
			values = append(values, c.value(m))
		}
		rows = append(rows, values)
	}
	var clauses string
	if r.IntN(2) == 0 && !(len(columns) == 3 && columns[0].isSet && columns[1].isSet) {
		rows, clauses, selected = group(rows), " GROUP BY "+strings.Join([]string{"1", "2", "3"}[:len(columns)], ", "), append(selected, "COUNT(*)")
	}
	clauses += r.order(columns, len(selected), rows)
	if r.IntN(3) == 0 {
		limit := r.IntN(12)
		rows, clauses = rows[:min(limit, len(rows))], clauses+fmt.Sprint(" LIMIT ", limit)
	}
	for _, values := range rows {
		var cells []string
		for _, value := range values {
			cells = append(cells, strings.Join(value, ", "))
		}
		lines = append(lines, strings.Join(cells, " | "))
	}
	return "SELECT " + strings.Join(selected, ", ") + " FROM * WHERE " + where + clauses, lines
}

func group(rows []row) (groups []row) {
	var tuples []row
	var expand func(done, rest row)
	expand = func(done, rest row) {
		if len(rest) == 0 {
			tuples = append(tuples, done)
			return
		}
		for _, value := range rest[0] {
			expand(append(slices.Clip(done), []string{value}), rest[1:])
		}
	}
	for _, values := range rows {
		expand(nil, values)
	}
	slices.SortStableFunc(tuples, compareRows)
	for len(tuples) > 0 {
		size := 1
		for size < len(tuples) && compareRows(tuples[0], tuples[size]) == 0 {
			size++
		}
		groups, tuples = append(groups, append(tuples[0], []string{fmt.Sprint(size)})), tuples[size:]
	}
	return groups
}

// order sorts the rows by random keys, and returns the clause that says so.
func (r maker) order(columns []column, width int, rows []row) string {
	var keys []string
	var compares []func(a, b row) int
	for range r.IntN(3) {
		i, direction := r.IntN(width), 1-2*r.IntN(2)
		key, numeric := fmt.Sprint(i+1), i == len(columns)
		if !numeric && columns[i].text[0] == '"' && r.IntN(2) == 0 {
			key, numeric = key+" AS NUMBER", true
		}
		keys = append(keys, key+map[int]string{1: "", -1: " DESC"}[direction])
		compares = append(compares, func(a, b row) int {
			if numeric {
				x, xIs := number(a[i][0])
				y, yIs := number(b[i][0])
				if xIs && yIs {
					return direction * x.Cmp(y)
				} else if xIs != yIs {
					return map[bool]int{true: -1, false: 1}[xIs]
				}
			}
			return direction * slices.CompareFunc(a[i], b[i], compareTexts)
		})
	}
	slices.SortStableFunc(rows, func(a, b row) (order int) {
		for _, compare := range compares {
			order = cmp.Or(order, compare(a, b))
		}
		return order
	})
	if keys == nil {
		return ""
	}
	return " ORDER BY " + strings.Join(keys, ", ")
}
