package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow/ipc"

	"github.com/pqlc/pqlc/grammar"
	"github.com/pqlc/pqlc/ir"
)

func TestArrowAnswer(t *testing.T) {
	dir := indexOf(t, orders)
	for query, want := range map[string]string{
		`SELECT "ID", "Version" FROM "/finance"`: `ID utf8 ["Dunning" "Invoicing" "supplier-invoice"]; Version utf8 ["1.7" "4.0" "2.1"]; `,
		`SELECT COUNT(*) FROM "/finance"`:        `count int64 [3]; `,
		`SELECT GetTasks() INTERSECT {"Send reminder", "Block customer"} AS "S", CanOccur("Block customer") AS "C" FROM "/finance"`: `S list<item: utf8, nullable> [["Block customer" "Send reminder"] [] []]; C bool [true false false]; `,
		`SELECT "ID" FROM * WHERE FALSE`: `ID utf8 []; `,
	} {
		stream, err := ipc.NewReader(strings.NewReader(pqlc(t, "", "query", "-i", dir, "--format", "arrow", query)))
		if err != nil {
			t.Fatal(err)
		}
		got := ""
		for stream.Next() {
			for i, field := range stream.Schema().Fields() {
				got += fmt.Sprintf("%s %s %s; ", field.Name, field.Type, stream.Record().Column(i))
			}
		}
		if got != want || stream.Err() != nil {
			t.Errorf("%s gives %s (%v), want %s", query, got, stream.Err(), want)
		}
	}
}

func TestQueryMayStartWithAComment(t *testing.T) {
	if got := pqlc(t, "", "query", "-- x = 1\nSELECT * FROM *", "--models", orders, "--format=count"); got != "13\n" {
		t.Errorf("got %q", got)
	}
}

func TestShownMatricesAgreeWithQueries(t *testing.T) {
	dir := indexOf(t, orders)
	for _, model := range []string{"/sales/wholesale.bpmn", "/sales/marketplace.bpmn", "/warehouse/fulfilment.pnml"} {
		for _, predicate := range ir.AllPredicates() {
			if predicate.Definition().Arity != 2 || predicate.Definition().Family == ir.Counting {
				continue
			}
			labels, cells := readMatrix(pqlc(t, "", "show", "-i", dir, model, "-r", predicate.String()))
			var queries strings.Builder
			for _, x := range labels {
				for _, y := range labels {
					fmt.Fprintf(&queries, "SELECT * FROM %q WHERE %s(%s, %s)\n", model, predicate, grammar.Quote(x), grammar.Quote(y))
				}
			}
			counts := pqlc(t, queries.String(), "query", "-i", dir, "--batch", "-", "--format", "count")
			want := strings.Fields(strings.NewReplacer("1", "x", "0", ".").Replace(counts))
			if len(labels) < 7 || !slices.Equal(cells, want) {
				t.Errorf("%s in %s is shown as\n%v, but queries give\n%v", predicate, model, cells, want)
			}
		}
	}
}

// readMatrix returns the labels of a matrix of one band, and its cells row by row.
func readMatrix(shown string) (labels, cells []string) {
	_, matrix, _ := strings.Cut(shown, "  occurs ")
	for _, row := range slices.Collect(strings.Lines(matrix))[1:] {
		words := strings.Fields(row)
		occurs := slices.IndexFunc(words, func(word string) bool { return word == "always" || word == "sometimes" })
		labels, cells = append(labels, strings.Join(words[1:occurs], " ")), append(cells, words[occurs+1:]...)
	}
	return labels, cells
}
