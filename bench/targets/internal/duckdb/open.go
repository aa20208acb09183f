package duckdb

import (
	"context"
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"

	driver "github.com/duckdb/duckdb-go/v2"

	"github.com/pqlc/pqlc/index"
)

// Open returns the database for an index. It keeps it in a folder, and loads it
// only if the folder has none for the same models in the same order.
func Open(ctx context.Context, dir string, ix *index.Index, threads int) (*Engine, error) {
	e := &Engine{labels: newDictionary(ix.Segments())}
	file := filepath.Join(dir, fmt.Sprintf("%d-%08x.duckdb", ix.Len(), fingerprint(ix)))
	if _, err := os.Stat(file); errors.Is(err, fs.ErrNotExist) {
		if err := create(ctx, file, e.labels); err != nil {
			return nil, fmt.Errorf("loading %s: %w", file, err)
		}
	}
	connector, err := connect(file, fmt.Sprintf("access_mode=read_only&threads=%d", threads))
	if err != nil {
		return nil, err
	}
	e.db = sql.OpenDB(connector)
	if e.conn, err = e.db.Conn(ctx); err != nil {
		return nil, errors.Join(err, e.db.Close())
	}
	if err := e.conn.QueryRowContext(ctx, "SELECT count(*), version() FROM models").Scan(&e.models, &e.version); err != nil {
		return nil, errors.Join(err, e.Close())
	}
	return e, nil
}

func connect(file, settings string) (*driver.Connector, error) {
	return driver.NewConnector(file+"?autoinstall_known_extensions=false&"+settings, nil)
}

// create loads under another name, so that an interrupted load is never taken for a whole one.
func create(ctx context.Context, file string, labels *dictionary) error {
	draft := file + ".draft"
	if err := errors.Join(os.RemoveAll(draft), os.RemoveAll(draft+".wal"), os.MkdirAll(filepath.Dir(file), 0o777)); err != nil {
		return err
	}
	connector, err := connect(draft, "checkpoint_threshold=1GB")
	if err != nil {
		return err
	}
	if err := errors.Join(load(ctx, connector, labels), connector.Close()); err != nil {
		return err
	}
	return os.Rename(draft, file)
}

// fingerprint sums up the schema, and which model has which labels.
func fingerprint(ix *index.Index) uint32 {
	sum := crc32.ChecksumIEEE(fmt.Append(nil, schema, stored))
	for _, segment := range ix.Segments() {
		offsets, labels := segment.Slots()
		scope, _ := segment.Scope(false)
		// Slices of integers always encode.
		data, _ := binary.Append(nil, binary.LittleEndian, offsets)
		data, _ = binary.Append(data, binary.LittleEndian, labels)
		data, _ = binary.Append(data, binary.LittleEndian, scope)
		sum = crc32.Update(sum, crc32.IEEETable, data)
	}
	return sum
}
