// Command release builds what is handed to users: an archive for each system,
// a Debian package for each Linux one, and their checksums. It needs Go and git.
//
//	go run ./cmd/pqlc/internal/release dist
//
// The same commit and Go release give the same bytes.
package main

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

const (
	program = "github.com/pqlc/pqlc/cmd/pqlc"
	systems = "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64,windows/arm64"
)

// A release is one commit on its way to becoming files.
type release struct {
	root, scratch   string
	version, commit string
	// committed dates every file, and maintainer is who committed.
	committed   time.Time
	maintainer  string
	completions map[string][]byte
}

func main() {
	targets := flag.String("systems", systems, "the systems to build for")
	flag.Parse()
	if flag.NArg() != 1 {
		fmt.Fprintln(os.Stderr, "usage: release [-systems OS/ARCH,...] FOLDER")
		os.Exit(2)
	}
	if err := run(flag.Arg(0), strings.Split(*targets, ",")); err != nil {
		fmt.Fprintln(os.Stderr, "release:", err)
		os.Exit(1)
	}
}

func run(out string, targets []string) error {
	r, err := describe()
	if err != nil {
		return err
	}
	if r.scratch, err = os.MkdirTemp("", "pqlc-release-"); err != nil {
		return err
	}
	defer os.RemoveAll(r.scratch)
	if err := errors.Join(os.MkdirAll(out, 0o777), r.makeCompletions()); err != nil {
		return err
	}
	var sums bytes.Buffer
	for _, target := range targets {
		system, processor, _ := strings.Cut(target, "/")
		files, err := r.pack(system, processor)
		if err != nil {
			return fmt.Errorf("%s: %w", target, err)
		}
		for _, f := range files {
			if err := os.WriteFile(filepath.Join(out, f.name), f.data, 0o666); err != nil {
				return err
			}
			fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(f.data), f.name)
			fmt.Println(filepath.Join(out, f.name))
		}
	}
	return os.WriteFile(filepath.Join(out, "SHA256SUMS"), sums.Bytes(), 0o666)
}

// describe names the release after its tag, or else as the go command would name its commit.
func describe() (*release, error) {
	root, err := output(exec.Command("git", "rev-parse", "--show-toplevel"))
	if err != nil {
		return nil, err
	}
	log, err := output(exec.Command("git", "log", "-1", "--format=%H%n%ct%n%cn <%ce>"))
	if err != nil {
		return nil, err
	}
	fields := strings.SplitN(log, "\n", 3)
	seconds, err := strconv.ParseInt(fields[1], 10, 64)
	if err != nil {
		return nil, err
	}
	r := &release{root: root, commit: fields[0], committed: time.Unix(seconds, 0).UTC(), maintainer: fields[2]}
	if r.version, err = output(exec.Command("git", "describe", "--tags", "--exact-match", "--match", "v[0-9]*")); err != nil {
		r.version = fmt.Sprintf("v0.0.0-%s-%.12s", r.committed.Format("20060102150405"), r.commit)
	}
	changes, err := output(exec.Command("git", "status", "--porcelain", "--untracked-files=no"))
	if changes != "" {
		r.version += "+dirty"
	}
	return r, err
}

func output(cmd *exec.Cmd) (string, error) {
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%v: %w: %s", cmd, err, stderr.Bytes())
	}
	return strings.TrimSpace(string(out)), nil
}

// goFor returns a go command for a system, or with empty names for this one.
func (r *release) goFor(system, processor string, args ...string) *exec.Cmd {
	cmd := exec.Command("go", args...)
	cmd.Dir, cmd.Env = r.root, append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+processor)
	return cmd
}

func (r *release) build(system, processor string) (path string, err error) {
	path = filepath.Join(r.scratch, "pqlc.exe")
	link := fmt.Sprintf("-s -w -X %[1]s.linkedVersion=%[2]s -X %[1]s.linkedCommit=%[3]s", program+"/internal/release/version", r.version, r.commit)
	_, err = output(r.goFor(system, processor, "build", "-trimpath", "-buildvcs=false", "-ldflags", link, "-o", path, program))
	return path, err
}

func (r *release) makeCompletions() error {
	binary, err := r.build("", "")
	if err != nil {
		return err
	}
	r.completions = map[string][]byte{}
	for _, shell := range shells {
		script, err := output(exec.Command(binary, "completion", shell.name))
		if err != nil {
			return err
		}
		r.completions[shell.name] = []byte(script + "\n")
	}
	return nil
}
