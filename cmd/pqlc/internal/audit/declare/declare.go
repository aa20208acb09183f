// Package declare reads the .decl files of the Declare language, and translates
// each constraint to a PQL condition.
//
// A file has one statement a line:
//
//	# a comment
//	activity Ship goods
//	bind Ship goods: weight
//	weight: integer between 1 and 99
//	Precedence[Receive payment, Ship goods] | | |
//
// The bars set off a constraint's conditions on data and time. A model has
// neither, so a constraint with such a condition is refused, and the lines
// that only declare data are passed over.
package declare

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"sync"
)

// A Constraint is one template, applied to activities.
type Constraint struct {
	// Name is the constraint in the file's spelling, such as "Chain Response[a, b]".
	Name string
	Line int
	// Condition is the PQL that means the same.
	Condition string
}

const (
	// MaxLine is the most bytes in a line, far more than two labels take.
	MaxLine = 16 << 10
	// maxErrors keeps a file of some other kind from flooding the terminal.
	maxErrors = 10
)

// Read returns the constraints of a text whose lines end in "\n". Its error
// joins one for each faulty line, up to ten.
func Read(name, text string) ([]Constraint, error) {
	lines := strings.Split(text, "\n")
	activities := map[string]bool{}
	for _, line := range lines {
		if activity, ok := cutKeyword(line, "activity"); ok {
			activities[activity] = true
		}
	}
	var constraints []Constraint
	var errs []error
	for i, line := range lines {
		constraint, err := readLine(strings.TrimSpace(line), activities)
		switch {
		case err != nil && len(errs) == maxErrors:
			return nil, errors.Join(append(errs, fmt.Errorf("%s:%d: there are more mistakes from here on", name, i+1))...)
		case err != nil:
			errs = append(errs, fmt.Errorf("%s:%d: %w", name, i+1, err))
		case constraint.Name != "":
			constraint.Line = i + 1
			constraints = append(constraints, constraint)
		}
	}
	if len(errs) > 0 {
		return nil, errors.Join(errs...)
	}
	if len(constraints) == 0 {
		return nil, fmt.Errorf("%s has no constraint", name)
	}
	return constraints, nil
}

// cutKeyword returns what follows a line's first word, if that is the keyword.
func cutKeyword(line, keyword string) (rest string, ok bool) {
	words := strings.Fields(line)
	if len(words) < 2 || !strings.EqualFold(words[0], keyword) {
		return "", false
	}
	return strings.Join(words[1:], " "), true
}

// constraintPattern matches a template, its activities, and what follows them. The
// activities end at the first bracket that only conditions or a comment follow, so
// they may hold brackets themselves. MINERful prints parentheses instead.
var constraintPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^([\pL\d _-]+)(?:\[(.*?)\]|\((.*?)\)) ?([|#].*)?$`)
})

// readLine returns a constraint without a name for a line that has none.
func readLine(line string, activities map[string]bool) (Constraint, error) {
	if len(line) > MaxLine {
		return Constraint{}, fmt.Errorf("the line is longer than the limit of %d KiB", MaxLine>>10)
	}
	line = strings.Join(strings.Fields(line), " ")
	_, isActivity := cutKeyword(line, "activity")
	_, isBinding := cutKeyword(line, "bind")
	if line == "" || line[0] == '#' || isActivity || isBinding {
		return Constraint{}, nil
	}
	if parts := constraintPattern().FindStringSubmatch(line); parts != nil {
		return readConstraint(strings.TrimSpace(parts[1]), strings.TrimSpace(parts[2]+parts[3]), parts[4], activities)
	}
	if attributes, _, isDomain := strings.Cut(line, ": "); isDomain && !strings.ContainsAny(attributes, "[(") && !strings.ContainsAny(line, "[|") {
		return Constraint{}, nil
	}
	return Constraint{}, fmt.Errorf("expected an activity, or a constraint such as Response[a, b], but found %.60q", line)
}

func readConstraint(template, arguments, conditions string, declared map[string]bool) (Constraint, error) {
	written := fmt.Sprintf("%s[%s]", template, arguments)
	t, err := lookupTemplate(template)
	if err != nil {
		return Constraint{}, fmt.Errorf("%s: %w", written, err)
	}
	conditions, _, _ = strings.Cut(conditions, "#")
	for condition := range strings.SplitSeq(conditions, "|") {
		if condition = strings.TrimSpace(condition); condition != "" && !strings.EqualFold(condition, "true") {
			return Constraint{}, fmt.Errorf("%s has the data or time condition %q, which cannot be checked on a model", written, condition)
		}
	}
	activities, err := splitActivities(arguments, t.arity(), declared)
	if err != nil {
		return Constraint{}, fmt.Errorf("%s: %w", written, err)
	}
	return Constraint{Name: fmt.Sprintf("%s[%s]", template, strings.Join(activities, ", ")), Condition: t.condition(activities)}, nil
}

// splitActivities cuts the text between the brackets. The format has no
// quotes, so where there are several commas the declared activities decide.
func splitActivities(text string, arity int, declared map[string]bool) ([]string, error) {
	var cuts, declaredCuts [][]string
	for at := range len(text) {
		if text[at] != ',' {
			continue
		}
		cut := []string{strings.TrimSpace(text[:at]), strings.TrimSpace(text[at+1:])}
		if cuts = append(cuts, cut); declared[cut[0]] && declared[cut[1]] {
			declaredCuts = append(declaredCuts, cut)
		}
	}
	switch {
	case arity == 1 && text != "" && (len(cuts) == 0 || declared[text]):
		return []string{text}, nil
	case arity == 1:
		return nil, errors.New(`the template takes one activity; if its name has a comma, declare it in an "activity" line`)
	case len(declaredCuts) == 1:
		return declaredCuts[0], nil
	case len(cuts) == 1 && cuts[0][0] != "" && cuts[0][1] != "":
		return cuts[0], nil
	case len(cuts) <= 1:
		return nil, errors.New("the template takes two activities")
	}
	return nil, errors.New(`it is not clear which comma parts the two activities; declare them in "activity" lines`)
}
