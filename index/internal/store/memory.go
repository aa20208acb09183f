package store

import (
	"bytes"
	"context"
	"io"
	"io/fs"
	"maps"
	"slices"
	"sync"
)

// Memory is a [Folder] on the heap, for one writer at a time. Its zero value is empty.
type Memory struct {
	mu    sync.Mutex
	files map[string]*memoryFile
}

type memoryFile struct{ bytes.Buffer }

func (*memoryFile) Close() error { return nil }

func (m *Memory) Path(name string) string { return "memory/" + name }
func (m *Memory) Make() error             { return nil }
func (m *Memory) Sync(string) error       { return nil }

func (m *Memory) Lock(context.Context, func()) (io.Closer, error) { return io.NopCloser(nil), nil }

func (m *Memory) List() ([]string, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.Sorted(maps.Keys(m.files)), nil
}

func (m *Memory) Read(name string) ([]byte, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if file := m.files[name]; file != nil {
		return file.Bytes(), nil
	}
	return nil, fs.ErrNotExist
}

func (m *Memory) Map(name string) (Mapping, error) {
	data, err := m.Read(name)
	return heapMapping(data), err
}

func (m *Memory) Create(name string) (io.WriteCloser, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.files[name] != nil {
		return nil, fs.ErrExist
	}
	if m.files == nil {
		m.files = map[string]*memoryFile{}
	}
	m.files[name] = new(memoryFile)
	return m.files[name], nil
}

func (m *Memory) Rename(from, to string) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.files[from] == nil {
		return fs.ErrNotExist
	}
	m.files[to] = m.files[from]
	delete(m.files, from)
	return nil
}

func (m *Memory) Remove(name string) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	delete(m.files, name)
	return nil
}

type heapMapping []byte

func (m heapMapping) Bytes() []byte { return m }
func (heapMapping) Release()        {}
func (heapMapping) Close() error    { return nil }
