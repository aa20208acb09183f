package shell

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer/catalog"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer/compiled"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/index"
)

// A dot is one of the shell's own commands.
type dot struct {
	name, arguments, help string
	run                   func(s *session, ctx context.Context, argument string) error
}

// dots is a function, as .help refers back to it. An argument is a list of choices if it has a bar.
func dots() []dot {
	return []dot{
		{".explain", "[QUERY]", "Show the program and the tasks of a query, or of the last one", (*session).explain},
		{".analyze", "[QUERY]", "Run it, and show what each instruction did", (*session).analyze},
		{".why", "MODEL [QUERY]", "Show why a model does or does not match it", (*session).why},
		{".ls", "[LOCATION]", "List models", (*session).list},
		{".show", "MODEL", "Show a model's attributes, labels and relations", (*session).show},
		{".labels", "[TEXT]", "List labels, or those that are like a text", (*session).labels},
		{".set", "NAME TEXT", "Give the parameter $NAME a value", (*session).setValue},
		{".variables", "", "List the assignments and parameters so far", (*session).listVariables},
		{".format", "table|csv|json|jsonl|paths|count", "Set the output format", (*session).setFormat},
		{".similarity", "ENGINE", "Score similar labels by words, tfidf, levenshtein or spelling", (*session).setSimilarity},
		{".threshold", "SCORE", "Set the least score of a similar label", (*session).setThreshold},
		{".unsound", "on|off", "Also query unsound models that have a run", (*session).setUnsound},
		{".timer", "on|off", "Show how long each query takes", (*session).setTimer},
		{".help", "", "Show this list", (*session).help},
		{".quit", "", "Leave, as do exit and Ctrl-D", (*session).leave},
	}
}

// asDotCommand also takes the words that people try first, which are no statements.
func asDotCommand(line string) (command string, ok bool) {
	line = strings.TrimSpace(line)
	switch word := strings.ToLower(strings.TrimRight(line, "; ")); word {
	case "help", "exit", "quit":
		return "." + word, true
	}
	return line, strings.HasPrefix(line, ".")
}

func findDot(name string) (dot, bool) {
	if name == ".exit" {
		name = ".quit"
	}
	for _, d := range dots() {
		if strings.EqualFold(d.name, name) {
			return d, true
		}
	}
	return dot{}, false
}

func (d dot) choices() []string {
	if !strings.Contains(d.arguments, "|") {
		return nil
	}
	return strings.Split(d.arguments, "|")
}

func (s *session) dotCommand(ctx context.Context, line string) error {
	name, argument := cutArgument(strings.TrimSuffix(line, ";"))
	d, ok := findDot(name)
	if !ok {
		return fmt.Errorf("there is no command %s; .help lists them", name)
	}
	missing := argument == "" && d.arguments != "" && d.arguments[0] != '['
	unwanted := argument != "" && d.arguments == ""
	if choices := d.choices(); missing || unwanted || choices != nil && !slices.Contains(choices, argument) {
		return fmt.Errorf("usage: %s", strings.TrimSpace(d.name+" "+d.arguments))
	}
	return d.run(s, ctx, argument)
}

// cutArgument returns the first word or quoted string of a text, and the rest.
func cutArgument(text string) (first, rest string) {
	if quoted, err := strconv.QuotedPrefix(text); err == nil {
		first, _ = strconv.Unquote(quoted)
		return first, strings.TrimSpace(text[len(quoted):])
	}
	first, rest, _ = strings.Cut(text, " ")
	return first, strings.TrimSpace(rest)
}

// unquoted returns a command's only argument, for which quotes are optional.
func unquoted(argument string) string {
	if text, err := strconv.Unquote(argument); err == nil {
		return text
	}
	return argument
}

func (s *session) explain(ctx context.Context, query string) error {
	return s.onQuery(ctx, query, 0, func(queries []compiled.Query) error { return s.Explain(ctx, queries, false) })
}

func (s *session) analyze(ctx context.Context, query string) error {
	return s.onQuery(ctx, query, 0, func(queries []compiled.Query) error { return s.Explain(ctx, queries, true) })
}

func (s *session) why(ctx context.Context, argument string) error {
	path, query := cutArgument(argument)
	model, err := s.Index.FindModel(path)
	if err != nil {
		return err
	}
	return s.onQuery(ctx, query, compiler.AllRules, func(queries []compiled.Query) error {
		_, err := s.Why(ctx, queries, model)
		return err
	})
}

func (s *session) list(ctx context.Context, argument string) error {
	location, err := catalog.Locate(s.Index, unquoted(argument))
	if err != nil {
		return err
	}
	if err := output.Write(s.Console, s.Format, catalog.Models(s.Index, location, false).Until(ctx)); err != nil {
		return err
	}
	return ctx.Err()
}

func (s *session) show(ctx context.Context, argument string) error {
	model, err := s.Index.FindModel(unquoted(argument))
	if err != nil {
		return err
	}
	return catalog.Show(ctx, s.Console, model, nil)
}

func (s *session) labels(_ context.Context, like string) error {
	search := catalog.Search{Location: "/", Like: unquoted(like), Engine: s.Options.Similarity, Threshold: *s.Options.Threshold}
	return catalog.PrintLabels(s.Console, s.Format, s.Index, search)
}

func (s *session) listVariables(context.Context, string) error {
	for _, a := range s.variables {
		s.Console.Printf("%s", a.text)
	}
	for _, name := range slices.Sorted(maps.Keys(s.values)) {
		s.Console.Printf(".set %s %q", name, s.values[name])
	}
	return nil
}

func (s *session) setValue(_ context.Context, argument string) error {
	name, text := argument, ""
	if at := strings.IndexAny(argument, " ="); at >= 0 {
		name, text = argument[:at], strings.TrimSpace(strings.TrimPrefix(strings.TrimSpace(argument[at:]), "="))
	}
	if name = strings.TrimPrefix(name, "$"); name == "" || text == "" {
		return errors.New("usage: .set NAME TEXT")
	}
	s.values[name] = unquoted(text)
	return nil
}

func (s *session) setFormat(_ context.Context, name string) error {
	s.Format = output.Format(name)
	return nil
}

func (s *session) setSimilarity(_ context.Context, name string) (err error) {
	s.Options.Similarity, err = index.SimilarityNamed(name)
	return err
}

func (s *session) setThreshold(_ context.Context, score string) error {
	threshold, err := strconv.ParseFloat(score, 64)
	if err != nil || !(0 <= threshold && threshold <= 1) {
		return fmt.Errorf("%q is not a score from 0 to 1", score)
	}
	s.Options.Threshold = &threshold
	return nil
}

func (s *session) setUnsound(_ context.Context, state string) error {
	s.Options.Unsound = state == "on"
	return s.NoteLeftOut()
}

func (s *session) setTimer(_ context.Context, state string) error {
	s.timer = state == "on"
	return nil
}

func (s *session) help(context.Context, string) error {
	var fields []catalog.Field
	for _, d := range dots() {
		fields = append(fields, catalog.Field{Name: d.name + " " + d.arguments, Value: d.help})
	}
	catalog.PrintFields(s.Console, fields)
	s.Console.Printf("")
	s.Console.Printf(`A variable, as in  paid = {"Receive payment"};  lasts until you leave.`)
	s.Console.Printf("Ctrl-C cancels a query, or drops what you have typed. Ctrl-R searches the history.")
	return nil
}

func (s *session) leave(context.Context, string) error {
	s.quit = true
	return nil
}
