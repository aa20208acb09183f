package main

import (
	"errors"
	"slices"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer/compiled"
)

// repairedFlag says where an INSERT writes its nets.
type repairedFlag struct {
	Repaired folder `placeholder:"DIR" help:"Write each net that an INSERT repairs below this folder, as PNML."`
}

// checkRepaired refuses the flag where it would do nothing.
func (f *repairedFlag) checkRepaired(queries []compiled.Query) error {
	if f.Repaired != "" && !slices.ContainsFunc(queries, func(q compiled.Query) bool { return q.Program.Insert != nil }) {
		return errors.New("--repaired is for an INSERT, and there is none")
	}
	return nil
}
