package main

import (
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/shell/tabscript"
)

type completionCmd struct {
	Shell tabscript.Shell `arg:"" enum:"bash,zsh,fish" help:"bash, zsh or fish."`
}

func (*completionCmd) Help() string {
	return `Examples:

    source <(pqlc completion bash)
    source <(pqlc completion zsh)
    pqlc completion fish | source`
}

func (cmd *completionCmd) Run(c *console.Console) error {
	parser, err := newParser(new(application))
	if err != nil {
		return err
	}
	return tabscript.Write(c.Out, cmd.Shell, parser.Model)
}
