package stats

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"
)

// A part is a result that is merged, with what a message calls it.
type part struct {
	*Results
	name string
}

// wholeOf returns the run that parts make up, or says why they do not fit.
func wholeOf(parts []part) (Run, error) {
	datasets := map[string]Dataset{}
	firstWith := map[string]string{} // by dataset, a folder that has it
	shards := map[string][]part{}    // by the datasets that they split
	versions := map[string]bool{}
	for _, part := range parts {
		if part.Run.Settings != parts[0].Run.Settings {
			return Run{}, differ(parts[0].Dir, part.Dir, parts[0].Run.Settings, part.Run.Settings)
		}
		var names []string
		for _, dataset := range part.Run.Datasets {
			if known, seen := datasets[dataset.Name]; !seen {
				datasets[dataset.Name], firstWith[dataset.Name] = dataset, part.Dir
			} else if !reflect.DeepEqual(known, dataset) {
				return Run{}, differ(firstWith[dataset.Name], part.Dir, known, dataset)
			}
			names = append(names, dataset.Name)
		}
		if part.Run.Shard != nil {
			key := strings.Join(names, ",")
			shards[key] = append(shards[key], part)
		}
		versions[part.Run.Version] = true
	}
	for _, key := range slices.Sorted(maps.Keys(shards)) {
		if err := checkShards(shards[key]); err != nil {
			return Run{}, err
		}
	}

	run := Run{Version: strings.Join(slices.Sorted(maps.Keys(versions)), ", "), Settings: parts[0].Run.Settings}
	for _, name := range slices.Sorted(maps.Keys(datasets)) {
		run.Datasets = append(run.Datasets, datasets[name])
	}
	return run, nil
}

// checkShards checks that parts are all the shards of one run, each once.
func checkShards(parts []part) error {
	first := parts[0]
	count := first.Run.Shard.Count
	dirOf := map[int]string{}
	for _, part := range parts {
		switch shard := part.Run.Shard; {
		case shard.Count != count:
			return fmt.Errorf("%s is one of %d shards, but %s is one of %d", first.Dir, count, part.Dir, shard.Count)
		case part.Run.Version != first.Run.Version:
			return fmt.Errorf("%s was written by version %s, but %s by %s", first.Dir, first.Run.Version, part.Dir, part.Run.Version)
		case shard.Inputs != first.Run.Shard.Inputs:
			return fmt.Errorf("%s and %s are shards of different inputs: the records' names or sizes differ", first.Dir, part.Dir)
		case dirOf[shard.Index] != "":
			return fmt.Errorf("shard %d/%d is repeated: %s and %s", shard.Index, count, dirOf[shard.Index], part.Dir)
		default:
			dirOf[shard.Index] = part.Dir
		}
	}
	const most = 20
	var missing []string
	for i := 0; i < count && len(missing) < most; i++ {
		if dirOf[i] == "" {
			missing = append(missing, strconv.Itoa(i)+"/"+strconv.Itoa(count))
		}
	}
	if len(missing) < count-len(dirOf) {
		missing = append(missing, "and more")
	}
	if len(missing) > 0 {
		return fmt.Errorf("the run of %s is missing shard %s", first.Dir, strings.Join(missing, ", "))
	}
	return nil
}

// differ returns an error that names the settings in which a and b differ.
func differ(dirA, dirB string, a, b any) error {
	fieldsA, fieldsB := fields(a), fields(b)
	all := maps.Clone(fieldsA)
	maps.Copy(all, fieldsB)
	var differences []string
	for _, name := range slices.Sorted(maps.Keys(all)) {
		if x, y := string(fieldsA[name]), string(fieldsB[name]); x != y {
			differences = append(differences, fmt.Sprintf("%s is %s in one and %s in the other", name, cmp.Or(x, "unset"), cmp.Or(y, "unset")))
		}
	}
	return fmt.Errorf("%s and %s have different settings: %s", dirA, dirB, strings.Join(differences, "; "))
}

func fields(settings any) map[string]json.RawMessage {
	fields := map[string]json.RawMessage{}
	// Neither step fails for what was read from JSON.
	text, _ := json.Marshal(settings)
	_ = json.Unmarshal(text, &fields)
	return fields
}
