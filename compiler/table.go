package compiler

// A table numbers distinct keys in the order met. Most queries have a handful,
// where a scan is faster than a map and allocates nothing.
type table[K comparable] struct {
	keys []K
	// numbers is nil until there are more than maxScan keys.
	numbers map[K]int
}

const maxScan = 32

func (t *table[K]) reset() { t.keys, t.numbers = t.keys[:0], nil }

func (t *table[K]) find(key K) (int, bool) {
	if t.numbers != nil {
		i, ok := t.numbers[key]
		return i, ok
	}
	for i := range t.keys {
		if t.keys[i] == key {
			return i, true
		}
	}
	return 0, false
}

// number returns the key's number, and whether the key is new.
func (t *table[K]) number(key K) (int, bool) {
	if i, ok := t.find(key); ok {
		return i, false
	}
	t.keys = append(t.keys, key)
	if len(t.keys) > maxScan {
		if t.numbers == nil {
			t.numbers = make(map[K]int)
		}
		for i := len(t.numbers); i < len(t.keys); i++ {
			t.numbers[t.keys[i]] = i
		}
	}
	return len(t.keys) - 1, true
}

// export returns a copy of the keys, or nil if there are none.
func (t *table[K]) export() []K {
	if len(t.keys) == 0 {
		return nil
	}
	keys := make([]K, len(t.keys))
	copy(keys, t.keys)
	return keys
}
