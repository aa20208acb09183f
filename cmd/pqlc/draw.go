package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output/outfile"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets"
	"github.com/pqlc/pqlc/nets/modelfile"
	"github.com/pqlc/pqlc/runtime"
)

// drawFlag asks for pictures of an explanation.
type drawFlag struct {
	Draw []string `placeholder:"FILE" sep:"none" help:"Draw the run on the model in FILE.svg, or colour it in FILE.bpmn, a copy of the model's file. It may be repeated."`
}

// guard checks the files before any work is done, and returns what is to write them.
func (f *drawFlag) guard(ix *index.Index, inputs ...string) (*outfile.Guard, error) {
	guard := &outfile.Guard{Inputs: inputs, Index: ix}
	for _, path := range f.Draw {
		if extension(path) != ".svg" && extension(path) != ".bpmn" {
			return nil, fmt.Errorf("--draw takes a file that ends in .svg or .bpmn, not %q", path)
		}
		if err := guard.Check(path); err != nil {
			return nil, err
		}
	}
	return guard, nil
}

func (f *drawFlag) draw(ctx context.Context, c *console.Console, guard *outfile.Guard, model index.Model, explanation *runtime.Explanation) error {
	for _, path := range f.Draw {
		marks, subject := marksOf(explanation)
		var picture bytes.Buffer
		var err error
		if extension(path) == ".svg" {
			err = drawing.WriteSVG(ctx, &picture, explanation.Net, marks)
		} else {
			err = colourCopy(c, &picture, model, explanation.Net, marks)
		}
		if err != nil {
			return fmt.Errorf("cannot draw %s: %w", model.Path(), err)
		}
		if err := guard.Write(path, picture.Bytes()); err != nil {
			return err
		}
		c.Notef("%s shows %s", path, subject)
	}
	return nil
}

// marksOf returns the first counterexample, or else the first witness, or else the query's tasks, and says which.
func marksOf(explanation *runtime.Explanation) (marks drawing.Marks, subject string) {
	var shown *runtime.Claim
	for _, condition := range explanation.Conditions {
		for _, claim := range condition.Claims {
			if len(claim.Runs) > 0 && (shown == nil || shown.Holds && !claim.Holds) {
				shown = &claim
			}
			for _, task := range claim.Tasks {
				marks.Labels = append(marks.Labels, task.Labels...)
			}
		}
	}
	if shown == nil {
		return marks, "the query's tasks, as no one run settles a condition"
	}
	marks = drawing.MarksOf(shown.Runs[0])
	if shown.Holds {
		return marks, "the witness of " + display.Label(shown.Text)
	}
	return marks, "the counterexample to " + display.Label(shown.Text)
}

func colourCopy(c *console.Console, out *bytes.Buffer, model index.Model, net *nets.Net, marks drawing.Marks) error {
	format, _ := model.Attribute("Format")
	file, hasFile := model.File()
	if format != "bpmn" || !hasFile {
		return errNoBPMNFile
	}
	_, source, err := readFile(c, file, modelfile.MaxFileSize)
	if err != nil {
		return err
	}
	if modelfile.IsContainer(file, source) {
		return errNoBPMNFile
	}
	coloured, err := drawing.ColourBPMN(source, net, marks)
	out.Write(coloured)
	return err
}

var errNoBPMNFile = errors.New("it has no BPMN file of its own to copy; draw it in an .svg file")
