package surpac

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"geostat/internal/geom"
)

// Object is one numbered wireframe of a triangulation.
type Object struct {
	Number    int
	Triangles []geom.Triangle
}

// IsBinary tells the binary form of either kind of file, which starts with the same line of text.
func IsBinary(data []byte) bool {
	title, rest, _ := bytes.Cut(data[:min(len(data), 4096)], []byte("\n"))
	fields := Fields(string(title))
	return len(fields) > 0 && bytes.IndexByte(title, 0) < 0 && bytes.IndexByte(rest, 0) >= 0 &&
		(StringFile(string(title)) != "" || len(fields) > 1 && datePattern().MatchString(fields[1]))
}

// StringFile returns the name, without any folder, that a triangulation gives for its string file, or "".
func StringFile(text string) string {
	for _, line := range filledLines(text) {
		name, _, _ := strings.Cut(strings.ReplaceAll(line, ";", ","), ",")
		if name = strings.TrimSpace(name); strings.HasSuffix(strings.ToLower(name), ".str") {
			return name[strings.LastIndexAny(name, `/\:`)+1:]
		}
		break
	}
	return ""
}

// ReadObjects reads a triangulation of at most so many triangles over the records of its string file. With a choice,
// it returns the object of that number.
func ReadObjects(text string, records []Record, choice string, most int) (objects []Object, err error) {
	var numbers []int
	places := map[int]int{} // of the objects, by number
	object, count, inPart, ended := 1, 0, false, false
	for number, line := range filledLines(text) {
		fields := Fields(line)
		switch word := strings.ToUpper(strings.Join(fields[:min(1, len(fields))], "")); {
		case ended:
			err = errors.New("more text follows END; give one triangulation at a time")
		case word == "OBJECT":
			if object, err = strconv.Atoi(strings.Join(fields[1:min(2, len(fields))], "")); err != nil {
				err = errors.New("an object needs a number; correct it")
			}
			inPart = false
		case word == "TRISOLATION":
			inPart, numbers = true, append(numbers, object)
		case word == "END" || inPart && word == "0" && strings.EqualFold(fields[len(fields)-1], "END"):
			ended = true
		case numbers == nil, word == "0": // the title and the boundary strings; the null record that some programs add
		case !inPart:
			err = errors.New("a triangle stands in no trisolation; save the file again")
		case choice != "" && choice != strconv.Itoa(object):
		case count == most:
			err = fmt.Errorf("more than the limit of %d triangles; simplify the wireframe", most)
		default:
			if _, known := places[object]; !known {
				places[object], objects = len(objects), append(objects, Object{Number: object})
			}
			var t geom.Triangle
			t, err = triangle(fields, records)
			o := &objects[places[object]]
			o.Triangles, count = append(o.Triangles, t), count+1
		}
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", number, err)
		}
	}
	if !ended {
		return nil, errors.New("the Surpac triangulation has no END; it is cut short, so save it again")
	} else if objects == nil && choice != "" {
		return nil, notAmong("object", choice, numbers)
	}
	return objects, nil
}

// triangle reads a triangle's number and its corners. Its neighbours follow, and are not needed.
func triangle(fields []string, records []Record) (t geom.Triangle, err error) {
	if len(fields) < 4 {
		return t, errors.New("a triangle needs its number and three points; check that the file is not cut short")
	}
	for k, field := range fields[1:4] {
		n, err := strconv.Atoi(field)
		if err != nil || n < 1 || n > len(records) || records[n-1].String == 0 {
			return t, fmt.Errorf("the triangle names record %.20q of the string file, which is not a point; "+
				"the two files do not belong together, so save both again", field)
		}
		t[k] = records[n-1].At
	}
	return t, nil
}
