package main

import (
	"context"
	"errors"
	"time"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/answer"
)

// timeoutFlag bounds the time of a whole command, or of each line of a batch or a shell.
type timeoutFlag struct {
	Timeout timeLimit `placeholder:"TIME" help:"Give up after this time, such as 10s or 2m (default never)."`
}

// within runs work under the flag's limit.
func (f *timeoutFlag) within(work func(context.Context) error) error {
	return answer.Within(context.Background(), time.Duration(f.Timeout), work)
}

// A timeLimit is positive, or zero if none was given.
type timeLimit time.Duration

func (t *timeLimit) UnmarshalText(text []byte) error {
	limit, err := time.ParseDuration(string(text))
	*t = timeLimit(limit)
	if err != nil || limit <= 0 {
		return errors.New("give a positive time with its unit, such as 500ms, 10s or 2m")
	}
	return nil
}
