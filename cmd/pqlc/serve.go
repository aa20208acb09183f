package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/output/outfile"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/server"
	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/nets/modelfile/sheet"
)

type serveCmd struct {
	askFlags
	Rules       fileName      `placeholder:"FILE" help:"Open the page with the rules of this file."`
	Listen      string        `default:"127.0.0.1:8080" placeholder:"HOST:PORT" help:"Where to listen (default 127.0.0.1:8080). Port 0 takes any free one."`
	Token       string        `env:"PQLC_TOKEN" help:"The secret that API requests must carry. It is needed on any address but loopback."`
	Timeout     time.Duration `default:"30s" placeholder:"TIME" help:"The time for each request (default 30s)."`
	Concurrency int           `default:"8" placeholder:"N" help:"The number of requests to work on at once (default 8)."`
}

func (*serveCmd) Help() string {
	return `Serves the workbench, a page in which to query, audit and compare models, and a JSON API.
Both follow updates of the index. With --glossary the page saves your decisions on wordings to
that file, which need not exist. Ctrl-C stops the server once the requests under way are answered.

Examples:

    pqlc serve
    pqlc serve --models models --listen 127.0.0.1:9000
    pqlc serve --models models --rules rules.pql --glossary glossary.csv`
}

func (cmd *serveCmd) config(c *console.Console) (server.Config, error) {
	config := server.Config{Token: cmd.Token, Timeout: cmd.Timeout, Concurrency: cmd.Concurrency, Log: c.Err}
	config.Source = strings.Join(cmd.Models, ", ")
	if len(cmd.Models) == 0 {
		config.Source = cmd.dir()
		config.Reopen = func() (*index.Index, error) {
			// The server calls this from its own goroutines, and the glossary's file may have changed.
			flags := cmd.glossaryFlags
			flags.readGlossary = nil
			reading := readingFlags{glossaryFlags: flags}
			return reading.openIndex(context.Background(), console.New(nil, io.Discard, io.Discard), cmd.dir())
		}
	}
	if cmd.Timeout <= 0 {
		return config, fmt.Errorf("--timeout is %v, but must be positive", cmd.Timeout)
	}
	if cmd.Concurrency < 1 || cmd.Concurrency > maxThreads {
		return config, fmt.Errorf("--concurrency is %d, but must be from 1 to %d", cmd.Concurrency, maxThreads)
	}
	var errGlossary, errRules, errOptions error
	config.Glossary, errGlossary = cmd.glossaryToWrite(c)
	config.Rules, errRules = cmd.readRules(c)
	config.Options, errOptions = cmd.options()
	return config, errors.Join(errGlossary, errRules, errOptions)
}

// glossaryToWrite returns the file of --glossary, unless that is a pipe, which can only be read.
func (cmd *serveCmd) glossaryToWrite(c *console.Console) (string, error) {
	file := string(cmd.Glossary)
	info, err := os.Stat(file)
	if file == "" || err == nil && !info.Mode().IsRegular() {
		return "", nil
	}
	if errors.Is(err, fs.ErrNotExist) {
		if _, err := os.Stat(filepath.Dir(file)); err != nil {
			return "", fmt.Errorf("cannot make the glossary %s, as there is no folder %s", file, filepath.Dir(file))
		}
		cmd.glossaryMayBeNew = true
		c.Notef("there is no glossary %s yet; the first decision makes it", file)
	}
	guard := outfile.Guard{Inputs: []string{string(cmd.Rules)}}
	return file, guard.Check(file)
}

// readRules returns the text of --rules. Its faults are left for the page to point at.
func (cmd *serveCmd) readRules(c *console.Console) (string, error) {
	if cmd.Rules == "" {
		return "", nil
	}
	name, data, err := readFile(c, string(cmd.Rules), grammar.MaxLength)
	if err != nil {
		return "", err
	}
	text, warning, err := sheet.Decode(name, data)
	if warning != "" {
		c.Warnf("%s", warning)
	}
	return text, err
}

func (cmd *serveCmd) Run(c *console.Console) error {
	config, err := cmd.config(c)
	if err != nil {
		return err
	}
	// Listening comes before reading models, so that a port in use costs no wait.
	listener, err := cmd.listen()
	if err != nil {
		return err
	}
	defer listener.Close()
	ctx, stop := interruptible()
	defer stop()
	ix, err := cmd.open(ctx, c)
	if err != nil {
		return err
	}
	c.Notef("Serving %s at http://%s (Ctrl-C stops it)", display.Count(ix.Len(), "model"), listener.Addr())
	s := server.New(ix, config)
	defer s.Close()
	return s.Serve(ctx, listener)
}

func (cmd *serveCmd) listen() (net.Listener, error) {
	if err := server.CheckAddress(cmd.Listen, cmd.Token); err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", cmd.Listen)
	if err != nil {
		return nil, fmt.Errorf("%w; choose another address with --listen", err)
	}
	return listener, nil
}
