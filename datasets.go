package banana

import _ "embed" // for the directive below

// DatasetsYAML is the text of datasets.yaml, which defines the built-in datasets.
//
//go:embed datasets.yaml
var DatasetsYAML string
