package parquet

import (
	"encoding/base64"
	"encoding/json"
	"maps"
	"strings"

	"github.com/apache/arrow/go/v17/parquet/metadata"
	flatbuffers "github.com/google/flatbuffers/go"

	"github.com/banana-tda/banana/readers/internal/tabular/cells"
)

// statedRoles finds the columns that are not signals according to the metadata that
// Arrow or pandas wrote. It maps the name of each such column to the reason, and the
// name of each column of durations to its unit.
func statedRoles(meta *metadata.FileMetaData) (roles, units map[string]string) {
	roles, units = map[string]string{}, map[string]string{}
	if encoded := meta.KeyValueMetadata().FindValue("ARROW:schema"); encoded != nil {
		addDurations(units, *encoded)
	}
	for name := range units {
		roles[name] = cells.HoldsDates
	}
	maps.Copy(roles, pandasRoles(meta))
	return roles, units
}

// These constants describe a serialized Arrow schema, which Message.fbs and Schema.fbs
// define. A slot is the offset of a field's entry in a FlatBuffers vtable.
const (
	messagePrefixSize = 8  // a continuation marker and a length
	messageHeaderSlot = 8  // Message.header
	schemaFieldsSlot  = 6  // Schema.fields
	fieldNameSlot     = 4  // Field.name
	fieldTypeSlot     = 8  // the tag of the union Field.type
	fieldDetailsSlot  = 10 // the table of the union Field.type
	durationType      = 18 // Type.Duration
	durationUnitSlot  = 4  // Duration.unit, an index into durationUnits
	defaultUnit       = 1
)

var durationUnits = []string{"s", "ms", "µs", "ns"}

// addDurations adds the columns of durations to units. Parquet stores durations as
// plain integers, so only the encoded Arrow schema identifies them. Arrow's own
// decoder is not used, because it allocates whatever the schema claims.
func addDurations(units map[string]string, encoded string) {
	defer func() { _ = recover() }() // A damaged schema is ignored.
	message, _ := base64.StdEncoding.DecodeString(encoded)
	message = message[messagePrefixSize:]
	root := flatbuffers.Table{Bytes: message, Pos: flatbuffers.GetUOffsetT(message)}
	var schema flatbuffers.Table
	root.Union(&schema, flatbuffers.UOffsetT(root.Offset(messageHeaderSlot)))
	fields := flatbuffers.UOffsetT(schema.Offset(schemaFieldsSlot))
	for i := range schema.VectorLen(fields) {
		entry := schema.Vector(fields) + flatbuffers.UOffsetT(i*flatbuffers.SizeUOffsetT)
		field := flatbuffers.Table{Bytes: message, Pos: schema.Indirect(entry)}
		if field.GetByteSlot(fieldTypeSlot, 0) == durationType {
			name := field.String(field.Pos + flatbuffers.UOffsetT(field.Offset(fieldNameSlot)))
			var duration flatbuffers.Table
			field.Union(&duration, flatbuffers.UOffsetT(field.Offset(fieldDetailsSlot)))
			units[name] = durationUnits[duration.GetInt16Slot(durationUnitSlot, defaultUnit)]
		}
	}
}

// pandasRoles is like statedRoles, but uses only the metadata that pandas wrote.
func pandasRoles(meta *metadata.FileMetaData) map[string]string {
	var notes struct {
		Index   []any `json:"index_columns"` // names, or descriptions of ranges that are not stored
		Columns []struct {
			Field string `json:"field_name"`
			Type  string `json:"numpy_type"`
		}
	}
	if text := meta.KeyValueMetadata().FindValue("pandas"); text == nil || json.Unmarshal([]byte(*text), &notes) != nil {
		return nil
	}
	roles := map[string]string{}
	for _, c := range notes.Columns {
		if strings.HasPrefix(c.Type, "timedelta") || strings.HasPrefix(c.Type, "period") {
			roles[c.Field] = cells.HoldsDates
		}
	}
	for _, index := range notes.Index {
		if name, ok := index.(string); ok {
			roles[name] = "it is the index of the pandas table"
		}
	}
	return roles
}
