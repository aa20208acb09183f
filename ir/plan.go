package ir

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
)

// A plan file holds one or more programs. Fixed-size integers are little-endian.
//
//	magic     8 bytes  "\x89PQLPLAN"
//	version   uint32
//	size      uint32   of the body
//	body               see encode.go
//	checksum  uint32   CRC-32 (IEEE) of all that comes before
//
// Every version keeps this frame, so that damage can be told from a newer plan.
const (
	planMagic    = "\x89PQLPLAN"
	planVersion  = 2
	headerSize   = len(planMagic) + 8
	checksumSize = 4
)

// MaxPlanSize is the most bytes in a plan file. It is 16 times the longest
// query; the densest queries make about 9 bytes of plan a byte of text.
const MaxPlanSize = 64 << 20

var errPlanTooLarge = fmt.Errorf("the plan is larger than the limit of %d MiB on plan size", MaxPlanSize>>20)

// WritePlan writes one or more programs as a plan file.
func WritePlan(w io.Writer, programs []*Program) error {
	if err := validateAll(programs); err != nil {
		return err
	}
	plan := frame(planVersion, encodePrograms(programs))
	if len(plan) > MaxPlanSize {
		return errPlanTooLarge
	}
	_, err := w.Write(plan)
	return err
}

func frame(version uint32, body []byte) []byte {
	plan := make([]byte, 0, headerSize+len(body)+checksumSize)
	plan = append(plan, planMagic...)
	plan = binary.LittleEndian.AppendUint32(plan, version)
	plan = binary.LittleEndian.AppendUint32(plan, uint32(len(body)))
	plan = append(plan, body...)
	return binary.LittleEndian.AppendUint32(plan, crc32.ChecksumIEEE(plan))
}

// ReadPlan reads a plan file and validates its programs. Errors start with name.
func ReadPlan(name string, r io.Reader) ([]*Program, error) {
	version, body, err := readBody(r)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	programs, err := decodePrograms(version, body)
	if err == nil {
		err = validateAll(programs)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: the plan is invalid: %w", name, err)
	}
	return programs, nil
}

// readBody checks the frame. It holds only as much memory as r has delivered,
// whatever size the header claims.
func readBody(r io.Reader) (version uint32, body []byte, err error) {
	var plan bytes.Buffer
	if _, err := plan.ReadFrom(io.LimitReader(r, int64(headerSize))); err != nil {
		return 0, nil, err
	}
	header := plan.Bytes()
	if n := min(len(header), len(planMagic)); string(header[:n]) != planMagic[:n] {
		return 0, nil, errors.New("not a plan file; pqlc compile makes one from a query")
	}
	if len(header) < headerSize {
		return 0, nil, fmt.Errorf("the plan is cut short: it has only %d bytes", len(header))
	}
	version = binary.LittleEndian.Uint32(header[len(planMagic):])
	end := int64(headerSize) + int64(binary.LittleEndian.Uint32(header[len(planMagic)+4:]))
	size := end + checksumSize
	if size > MaxPlanSize {
		return 0, nil, fmt.Errorf("%w, or is damaged", errPlanTooLarge)
	}
	if _, err := plan.ReadFrom(io.LimitReader(r, size-int64(headerSize)+1)); err != nil {
		return 0, nil, err
	}
	switch data := plan.Bytes(); {
	case int64(len(data)) < size:
		return 0, nil, fmt.Errorf("the plan is cut short: it has %d of its %d bytes", len(data), size)
	case int64(len(data)) > size:
		return 0, nil, fmt.Errorf("the plan is damaged: it goes on after its %d bytes", size)
	case crc32.ChecksumIEEE(data[:end]) != binary.LittleEndian.Uint32(data[end:]):
		return 0, nil, errors.New("the plan is damaged: its checksum does not match")
	case version < 1 || version > planVersion:
		return 0, nil, fmt.Errorf("the plan has version %d, and this pqlc reads up to version %d; use a newer pqlc or compile the query again", version, planVersion)
	default:
		return version, data[headerSize:end], nil
	}
}

func validateAll(programs []*Program) error {
	if len(programs) == 0 {
		return errors.New("a plan needs at least one program")
	}
	for i, p := range programs {
		if err := p.Validate(); err != nil {
			return fmt.Errorf("program %d: %w", i+1, err)
		}
	}
	return nil
}
