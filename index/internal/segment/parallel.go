package segment

import (
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// inParallel calls do for the numbers below n, on up to jobs goroutines. A
// fault on a mapped file becomes a panic in the caller, who knows the files.
func inParallel(jobs, n int, do func(i int)) {
	var (
		next    atomic.Int64
		fault   atomic.Value
		workers sync.WaitGroup
	)
	work := func() {
		defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
		defer keepFault(&fault)
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			do(i)
		}
	}
	for range min(jobs, n) - 1 {
		workers.Go(work)
	}
	work()
	workers.Wait()
	if fault.Load() != nil {
		panic(fault.Load())
	}
}

// keepFault recovers from a fault on a mapped file, and stores it for the goroutine that knows the files.
func keepFault(fault *atomic.Value) {
	recovered := recover()
	if _, isFault := recovered.(interface{ Addr() uintptr }); isFault {
		fault.Store(recovered)
	} else if recovered != nil {
		panic(recovered)
	}
}

// together runs the tasks, at once if there are jobs for that.
func together(jobs int, tasks ...func()) {
	inParallel(jobs, len(tasks), func(i int) { tasks[i]() })
}

// share returns one of the equal parts of the numbers below n.
func share(part, parts, n int) Range { return Range{part * n / parts, (part + 1) * n / parts} }
