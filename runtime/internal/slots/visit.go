package slots

import "github.com/pqlc/pqlc/runtime/internal/scan"

// Visit runs the program as [Program.Run] does, and lends visit the result for each model.
func (p *Program) Visit(w *scan.Worker, models []uint32, visit func(model uint32, slots []uint64) error) error {
	for len(models) > 0 {
		b, err := nextBlock(w, models, len(p.Steps))
		if err != nil {
			return err
		}
		result, err := p.evaluate(&b)
		if err != nil {
			return err
		}
		if err := b.visit(result, visit); err != nil {
			return err
		}
		models = models[len(b.models):]
	}
	return nil
}

func (b *block) visit(result []uint64, visit func(model uint32, slots []uint64) error) error {
	for i, model := range b.models {
		if err := visit(model, b.of(result, i)); err != nil {
			return err
		}
	}
	return nil
}
