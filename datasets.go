// Package banana carries datasets.yaml, the built-in datasets of the analyze
// command. The library is in the packages bananatree, readers and preprocess.
package banana

import _ "embed" // for the directive below

// DatasetsYAML is the text of datasets.yaml.
//
//go:embed datasets.yaml
var DatasetsYAML string
