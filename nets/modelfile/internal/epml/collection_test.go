package epml_test

import (
	"slices"
	"testing"

	"github.com/pqlc/pqlc/nets"
	. "github.com/pqlc/pqlc/nets/modelfile/internal/flow/flowtest"
	"github.com/pqlc/pqlc/testdata/draws"
)

const sapFile = "SAP_Referenzmodell.epml"

// check holds a verdict against the token game, and wants the model decided.
func check(t *testing.T, m Model, limit int) Outcome {
	t.Helper()
	o := m.Check(t, limit)
	if o.Verdict != nets.Sound && o.Verdict != nets.Unsound {
		t.Errorf("%s is %v: %s", m.Name, o.Verdict, o.Reason)
	}
	if len(o.Witness.Events) > 0 && !o.Replayed {
		t.Errorf("%s: the witness was not replayed: %s", m.Name, o.Reason)
	}
	return o
}

func TestPublicExamples(t *testing.T) {
	for name, data := range Collection(t, "epc", ".epml") {
		t.Run(name, func(t *testing.T) {
			for _, m := range Read(t, read, data) {
				check(t, m, 2000)
			}
		})
	}
}

func TestSAPReferenceModel(t *testing.T) {
	models := Read(t, read, Collection(t, "sap", ".epml")[sapFile])
	var sound, queryable, replayed, listed int
	count := func(n *int, holds bool) {
		if holds {
			*n++
		}
	}
	for i, m := range models {
		if !draws.Includes(i) {
			continue
		}
		o := check(t, m, 500)
		count(&sound, o.Verdict == nets.Sound)
		count(&queryable, o.Relations != nil)
		count(&replayed, o.Replayed)
		count(&listed, o.Listed)
	}
	t.Logf("%d models: %d sound, %d queryable; %d witnesses replayed, %d verdicts confirmed by listing all states",
		len(models), sound, queryable, replayed, listed)
	if len(models) != 604 || draws.Long && queryable < 493 {
		t.Errorf("%d of %d models can be queried, and the PQL paper has 493 of 604", queryable, len(models))
	}
}

// The scenarios are those of the PQL paper's first figure, in the labels of the original.
func TestInventoryScenarios(t *testing.T) {
	models := Read(t, read, Collection(t, "sap", ".epml")[sapFile])
	m := models[slices.IndexFunc(models, func(m Model) bool { return m.Name == "1Be_8uyu" })]
	o := m.Check(t, 20000)
	if o.Verdict != nets.Sound {
		t.Fatal(o.Reason)
	}
	Assert(t, m.Net, o.Relations,
		Optional("Start_Inventory_Recount"),
		Always("Print_Inventory_List"),
		Inseparable("Storage_type_is_blocked Annual_inventory_WM_to_be_performed"),
		Exclusive("No_variance_was_determined Clear_Differences_WM"),
		Chain("Start_Inventory_Recount Clear_Differences_(Inventory_Management)"),
		Concurrent("Physical_inventory_is_active Start_Inventory_Recount"),
	)
}
