package main

import (
	"context"
	"fmt"
	"io"
	"net"
	"time"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/console"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/console/display"
	"github.com/pqlc/pqlc/cmd/pqlc/internal/server"
	"github.com/pqlc/pqlc/index"
)

type serveCmd struct {
	askFlags
	Listen      string        `default:"127.0.0.1:8080" placeholder:"HOST:PORT" help:"Where to listen (default 127.0.0.1:8080). Port 0 takes any free one."`
	Token       string        `env:"PQLC_TOKEN" help:"The secret that API requests must carry. It is needed on any address but loopback."`
	Timeout     time.Duration `default:"30s" placeholder:"TIME" help:"The time for each request (default 30s)."`
	Concurrency int           `default:"8" placeholder:"N" help:"The number of requests to work on at once (default 8)."`
}

func (*serveCmd) Help() string {
	return `Serves a query editor that draws the models, and a read-only JSON API. Both follow
updates of the index. Ctrl-C stops the server once the requests under way are answered.

Examples:

    pqlc serve
    pqlc serve --models models --listen 127.0.0.1:9000`
}

func (cmd *serveCmd) config(c *console.Console) (server.Config, error) {
	config := server.Config{Token: cmd.Token, Timeout: cmd.Timeout, Concurrency: cmd.Concurrency, Log: c.Err}
	if len(cmd.Models) == 0 {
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
	var err error
	config.Options, err = cmd.options()
	return config, err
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
