package main

import (
	"crypto/md5"
	"fmt"
	"path"
	"strings"
)

const control = `Package: pqlc
Version: %s
Architecture: %s
Maintainer: %s
Installed-Size: %d
Section: utils
Priority: optional
Homepage: https://github.com/pqlc/pqlc
Description: query and audit the behaviour of process models
 pqlc reads BPMN, EPCs, Petri nets and process trees, and answers questions in
 the Process Query Language about all of them at once.
`

// debianPackage writes the format of deb(5): an ar archive of a version, the control files and the data.
func (r *release) debianPackage(processor string, binary file, documents []file) (file, error) {
	contents := append(below("usr/bin", []file{binary}), below("usr/share/doc/pqlc", documents)...)
	for _, shell := range shells {
		contents = append(contents, file{name: path.Join(shell.debianFolder, shell.file), data: r.completions[shell.name]})
	}
	var sums []byte
	kibibytes := 0
	for _, f := range contents {
		sums, kibibytes = fmt.Appendf(sums, "%x  %s\n", md5.Sum(f.data), f.name), kibibytes+(len(f.data)+1023)/1024
	}
	// A tilde sorts a version before the one that it leads up to, as a hyphen does in Go.
	version := strings.ReplaceAll(strings.TrimPrefix(r.version, "v"), "-", "~")
	controls, err := r.tarball(below(".", []file{
		{name: "control", data: fmt.Appendf(nil, control, version, processor, r.maintainer, kibibytes)}, {name: "md5sums", data: sums},
	}))
	if err != nil {
		return file{}, err
	}
	data, err := r.tarball(below(".", contents))
	if err != nil {
		return file{}, err
	}
	deb := []byte("!<arch>\n")
	for _, member := range []file{{name: "debian-binary", data: []byte("2.0\n")}, {name: "control.tar.gz", data: controls}, {name: "data.tar.gz", data: data}} {
		deb = fmt.Appendf(deb, "%-16s%-12d%-6d%-6d%-8o%-10d`\n", member.name, r.committed.Unix(), 0, 0, 0o100644, len(member.data))
		if deb = append(deb, member.data...); len(deb)%2 == 1 {
			deb = append(deb, '\n')
		}
	}
	return file{name: fmt.Sprintf("pqlc_%s_%s.deb", version, processor), data: deb}, nil
}
