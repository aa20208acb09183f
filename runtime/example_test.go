package runtime_test

import (
	"context"
	"fmt"
	"log"

	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime"
)

// The whole pipeline: load, compile, bind, run. For an index that
// "pqlc index" has stored, use [index.Open] instead of [index.Load].
func Example() {
	ctx := context.Background()
	ix, _, err := index.Load(ctx, []string{"../testdata/orders"}, index.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer ix.Close()

	program, err := compiler.Compile(`SELECT * FROM * WHERE ExistCausal("Ship goods", "Receive payment")`, compiler.Options{})
	if err != nil {
		log.Fatal(err)
	}
	plan, err := runtime.Bind(program, ix, runtime.Options{})
	if err != nil {
		log.Fatal(err)
	}
	answer, err := plan.Run(ctx)
	if err != nil {
		log.Fatal(err)
	}
	for model := range answer.Models() {
		fmt.Println(model.Path())
	}
	// Output:
	// /sales/marketplace.bpmn
	// /sales/subscription.bpmn
	// /sales/wholesale.bpmn
}
