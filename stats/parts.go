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

// wholeOf returns the run that the parts make up, or an error that says why they do not
// fit together.
func wholeOf(parts []*Results) (Run, error) {
	datasets := map[string]Dataset{}
	firstWith := map[string]string{}  // For each dataset, a folder that has it.
	shards := map[string][]*Results{} // By the names of the datasets that they split.
	versions := map[string]bool{}
	for _, part := range parts {
		if part.Run.Settings != parts[0].Run.Settings {
			return Run{}, differ(parts[0].Dir, part.Dir, parts[0].Run.Settings, part.Run.Settings)
		}
		var names []string
		for _, dataset := range part.Run.Datasets {
			known, seen := datasets[dataset.Name]
			if !seen {
				datasets[dataset.Name] = dataset
				firstWith[dataset.Name] = part.Dir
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

// checkShards returns an error unless the parts are all the shards of one run, each once.
func checkShards(parts []*Results) error {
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
	const maxListed = 20 // More would bury the message.
	var missing []string
	for i := 0; i < count && len(missing) < maxListed; i++ {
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
			x, y = cmp.Or(x, "unset"), cmp.Or(y, "unset")
			differences = append(differences, fmt.Sprintf("%s is %s in one and %s in the other", name, x, y))
		}
	}
	return fmt.Errorf("%s and %s have different settings: %s", dirA, dirB, strings.Join(differences, "; "))
}

// fields returns the settings by the names that they have in JSON.
func fields(settings any) map[string]json.RawMessage {
	fields := map[string]json.RawMessage{}
	// Neither step fails for what was read from JSON.
	text, _ := json.Marshal(settings)
	_ = json.Unmarshal(text, &fields)
	return fields
}
