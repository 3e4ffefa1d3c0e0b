package output

import "encoding/json"

// JSON is an array of flat objects, one a line.
const JSON Format = "json"

func init() { formats[JSON] = definition{extensions: []string{".json"}, newSyntax: jsonSyntax} }

func jsonSyntax(to *destination) syntax {
	s := syntax{head: []byte("["), tail: []byte("\n]\n"), between: ",", rowEnd: '}', appendText: appendJSONText}
	before := ",\n{"
	for _, column := range to.names {
		key, _ := json.Marshal(column) // a string always encodes
		s.keys, before = append(s.keys, before+string(key)+":"), ","
	}
	return s
}

func appendJSONText(buf []byte, text string) []byte {
	if text == "" {
		return append(buf, "null"...)
	}
	quoted, _ := json.Marshal(text)
	return append(buf, quoted...)
}
