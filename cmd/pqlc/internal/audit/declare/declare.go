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
//	R2: Precedence[{Phone, Write}, Log]
//
// The bars set off a constraint's conditions on data and time. A process model
// has neither, so a constraint with such a condition is refused or skipped, and
// the lines that only declare data are passed over. Braces make a branched
// constraint, in which any of the activities will do.
package declare

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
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

// A File is what a .decl file holds.
type File struct {
	Constraints []Constraint
	// Skipped has a sentence for each constraint that was skipped.
	Skipped []string
	// Warnings name the first few lines that were taken for data without being sure.
	Warnings []string
}

var (
	errCondition = errors.New("a process model has no data or times")
	errUnbound   = errors.New(`no "bind" line names that attribute`)
)

// Read reads a text whose lines end in "\n". With skipConditions, a constraint that has a
// data or time condition is skipped. The error joins one for each faulty line, up to ten.
func Read(name, text string, skipConditions bool) (*File, error) {
	lines := strings.Split(text, "\n")
	declared, file := declarationsOf(lines), new(File)
	var errs []error
	for i, line := range lines {
		constraint, err := declared.readLine(line)
		switch {
		case errors.Is(err, errUnbound):
			if len(file.Warnings) < maxErrors {
				file.Warnings = append(file.Warnings, fmt.Sprintf("%s:%d: %v", name, i+1, err))
			}
		case errors.Is(err, errCondition) && skipConditions:
			file.Skipped = append(file.Skipped, fmt.Sprintf("%s:%d: skipped: %v", name, i+1, err))
		case err != nil && len(errs) == maxErrors:
			return nil, errors.Join(append(errs, fmt.Errorf("%s:%d: there are more mistakes from here on", name, i+1))...)
		case errors.Is(err, errCondition):
			errs = append(errs, fmt.Errorf("%s:%d: %w; audit --skip-data-conditions checks the other constraints", name, i+1, err))
		case err != nil:
			errs = append(errs, fmt.Errorf("%s:%d: %w", name, i+1, err))
		case constraint.Name != "":
			constraint.Line = i + 1
			file.Constraints = append(file.Constraints, constraint)
		}
	}
	if len(errs) > 0 {
		return nil, errors.Join(errs...)
	}
	if len(file.Constraints)+len(file.Skipped) == 0 {
		return nil, fmt.Errorf("%s has no constraint", name)
	}
	return file, nil
}

// declarations are the names that a file's "activity" and "bind" lines give.
type declarations struct{ activities, attributes map[string]bool }

func declarationsOf(lines []string) declarations {
	d := declarations{map[string]bool{}, map[string]bool{}}
	for _, line := range lines {
		if activity, ok := cutKeyword(line, "activity"); ok {
			d.activities[activity] = true
		}
		if binding, ok := cutKeyword(line, "bind"); ok {
			binding, _, _ = strings.Cut(binding, " #")
			for _, attribute := range splitList(binding[strings.LastIndex(binding, ": ")+1:]) {
				d.attributes[attribute] = true
			}
		}
	}
	return d
}

// splitList cuts a text at its commas, and trims the items.
func splitList(text string) []string {
	items := strings.Split(text, ",")
	for i := range items {
		items[i] = strings.TrimSpace(items[i])
	}
	return items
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
func (d declarations) readLine(line string) (Constraint, error) {
	if len(line) > MaxLine {
		return Constraint{}, fmt.Errorf("the line is longer than the limit of %d KiB", MaxLine>>10)
	}
	line = strings.Join(strings.Fields(line), " ")
	if line == "" || line[0] == '#' {
		return Constraint{}, nil
	}
	_, isActivity := cutKeyword(line, "activity")
	_, isBinding := cutKeyword(line, "bind")
	if isActivity || isBinding {
		return Constraint{}, checkDeclaration(line)
	}
	if parts := constraintPattern().FindStringSubmatch(line); parts != nil {
		return d.readConstraint("", parts)
	}
	// The rest are the values of attributes, or a constraint with a label before it.
	head, rest, hasColon := strings.Cut(line, ": ")
	isBound := slices.ContainsFunc(splitList(head), func(name string) bool { return d.attributes[name] })
	parts := constraintPattern().FindStringSubmatch(rest)
	switch {
	case !hasColon || strings.ContainsAny(head, "[("):
	case parts != nil && (!isBound || isTemplate(parts[1])):
		return d.readConstraint(head+": ", parts)
	case strings.ContainsAny(rest, "[|"):
	case isBound, strings.HasPrefix(rest, "integer between "), strings.HasPrefix(rest, "float between "):
		return Constraint{}, nil
	case !strings.Contains(rest, "("):
		return Constraint{}, fmt.Errorf("the line is taken for the values of %.40q and is not checked, though %w", head, errUnbound)
	}
	return Constraint{}, fmt.Errorf("expected an activity, or a constraint such as Response[a, b], but found %.60q", line)
}

// checkDeclaration refuses an "activity" or "bind" line that runs on into a constraint.
func checkDeclaration(line string) error {
	line, _, _ = strings.Cut(line, "#")
	for _, word := range strings.Fields(line) {
		if name, _, opens := strings.Cut(word, "["); opens && isTemplate(name) {
			return fmt.Errorf("the declaration runs on into the constraint %.40q; put that on a line of its own", word)
		}
	}
	return nil
}

// readConstraint takes the parts that [constraintPattern] matched.
func (d declarations) readConstraint(label string, parts []string) (Constraint, error) {
	name, arguments := strings.TrimSpace(parts[1]), strings.TrimSpace(parts[2]+parts[3])
	written := fmt.Sprintf("%s%s[%s]", label, name, arguments)
	t, err := lookupTemplate(name)
	if err != nil {
		return Constraint{}, fmt.Errorf("%s: %w", written, err)
	}
	conditions, _, _ := strings.Cut(parts[4], "#")
	for condition := range strings.SplitSeq(conditions, "|") {
		if condition = strings.TrimSpace(condition); condition != "" && !strings.EqualFold(condition, "true") {
			return Constraint{}, fmt.Errorf("%s has the data or time condition %.80q, and %w", written, condition, errCondition)
		}
	}
	parameters, err := d.splitParameters(arguments, t.arity())
	if err != nil {
		return Constraint{}, fmt.Errorf("%s: %w", written, err)
	}
	tasks := make([]string, len(parameters))
	for i, parameter := range parameters {
		if tasks[i], err = d.task(parameter); err != nil {
			return Constraint{}, fmt.Errorf("%s: %w", written, err)
		}
	}
	return Constraint{Name: fmt.Sprintf("%s%s[%s]", label, name, strings.Join(parameters, ", ")), Condition: t.condition(tasks)}, nil
}
