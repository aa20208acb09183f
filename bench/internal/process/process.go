// Package process measures pqlc as a whole process, and the XML pass that such times are compared with.
package process

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

const module = "github.com/pqlc/pqlc"

// Go returns a go command in the main module's folder, where its own go.mod decides the versions.
func Go(ctx context.Context, args ...string) (*exec.Cmd, error) {
	root, _, err := Run(exec.CommandContext(ctx, "go", "list", "-m", "-f", "{{.Dir}}", module))
	if err != nil {
		return nil, err
	}
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Dir = strings.TrimSpace(root)
	return cmd, nil
}

// A Binary is the path of a built pqlc.
type Binary string

// Build builds pqlc into a folder, given by its absolute path.
func Build(ctx context.Context, dir string) (Binary, error) {
	here, err := Go(ctx)
	if err != nil {
		return "", err
	}
	return build(ctx, here.Dir, dir)
}

// binaryName has the extension that Windows needs, and others do not mind.
const binaryName = "pqlc.exe"

func build(ctx context.Context, source, dir string) (Binary, error) {
	binary := filepath.Join(dir, binaryName)
	cmd := exec.CommandContext(ctx, "go", "build", "-o", binary, "./cmd/pqlc")
	cmd.Dir, cmd.Env = source, append(os.Environ(), "CGO_ENABLED=0")
	_, _, err := Run(cmd)
	return Binary(binary), err
}

// Command returns a command that may use so many threads, or with zero all of them.
func (b Binary) Command(ctx context.Context, threads int, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, string(b), args...)
	if threads > 0 {
		cmd.Env = append(os.Environ(), fmt.Sprint("GOMAXPROCS=", threads))
	}
	return cmd
}

// Run returns a command's output, unless that goes elsewhere, and its time from start to exit.
func Run(cmd *exec.Cmd) (output string, seconds float64, err error) {
	return run(cmd, func() error { return cmd.Wait() })
}

func run(cmd *exec.Cmd, wait func() error) (output string, seconds float64, err error) {
	var stdout, stderr bytes.Buffer
	cmd.Stderr = &stderr
	if cmd.Stdout == nil {
		cmd.Stdout = &stdout
	}
	start := time.Now()
	if err = cmd.Start(); err == nil {
		err = wait()
	}
	if err != nil {
		return "", 0, fmt.Errorf("%v: %w: %s", cmd, err, stderr.Bytes())
	}
	return stdout.String(), time.Since(start).Seconds(), nil
}

// Watch runs a command, and returns its time and its peak resident memory,
// mapped files included. The peak is zero where there is no Linux /proc.
//
// It polls the kernel's high-water mark, because the figure that wait reports
// starts from the peak of the parent.
func Watch(cmd *exec.Cmd) (seconds float64, peakBytes int64, err error) {
	_, seconds, err = run(cmd, func() error {
		done := make(chan error)
		go func() { done <- cmd.Wait() }()
		for ticks := time.Tick(2 * time.Millisecond); ; {
			select {
			case err := <-done:
				return err
			case <-ticks:
				peakBytes = max(peakBytes, highWaterMark(cmd.Process.Pid))
			}
		}
	})
	return seconds, peakBytes, err
}

// highWaterMark returns zero for a process that has ended.
func highWaterMark(pid int) int64 {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	var kilobytes int64
	if _, err := fmt.Sscan(rest, &kilobytes); err != nil {
		return 0
	}
	return kilobytes << 10
}
