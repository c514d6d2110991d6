package profile

import "encoding/binary"

// message is an encoded protocol buffer.
type message []byte

// field is the number of a field in pprof's profile.proto.
type field uint64

// The fields, by message.
const (
	profileSampleType, profileSample, profileMapping, profileLocation field = 1, 2, 3, 4
	profileFunction, profileString, profileTime, profileDuration      field = 5, 6, 9, 10
	profilePeriodType, profilePeriod                                  field = 11, 12

	typeName, typeUnit                       field = 1, 2
	sampleLocation, sampleValue, sampleLabel field = 1, 2, 3
	labelKey, labelText                      field = 1, 2

	mappingID, mappingHasFunctions, mappingHasFiles, mappingHasLines field = 1, 7, 8, 9
	locationID, locationMapping, locationLine                        field = 1, 2, 4
	lineFunction, lineNumber                                         field = 1, 2
	functionID, functionName, functionFile, functionLine             field = 1, 2, 4, 5
)

func (m message) number(f field, n int64) message {
	return binary.AppendUvarint(binary.AppendUvarint(m, uint64(f)<<3), uint64(n))
}

func (m message) bytes(f field, b []byte) message {
	const lengthDelimited = 2
	return append(binary.AppendUvarint(binary.AppendUvarint(m, uint64(f)<<3|lengthDelimited), uint64(len(b))), b...)
}

// Pprof returns the profile in pprof's format.
func (p *Profile) Pprof() []byte {
	var out, table message
	indexes := map[string]int64{}
	text := func(s string) int64 {
		if _, ok := indexes[s]; !ok {
			indexes[s], table = int64(len(indexes)), table.bytes(profileString, []byte(s))
		}
		return indexes[s]
	}
	text("") // must be first

	wall := message{}.number(typeName, text("wall")).number(typeUnit, text("nanoseconds"))
	out = out.bytes(profileSampleType, wall).bytes(profilePeriodType, wall).number(profilePeriod, int64(p.Period)).
		number(profileTime, p.Start.UnixNano()).number(profileDuration, int64(p.Duration))
	// The mapping tells pprof not to look for an executable to find names in.
	const mapping = 1
	out = out.bytes(profileMapping, message{}.number(mappingID, mapping).
		number(mappingHasFunctions, 1).number(mappingHasFiles, 1).number(mappingHasLines, 1))

	// Identifiers start at one.
	functions := map[Function]int64{}
	for i, frame := range p.frames {
		f := frame.Function
		if functions[f] == 0 {
			functions[f] = int64(len(functions) + 1)
			out = out.bytes(profileFunction, message{}.number(functionID, functions[f]).
				number(functionName, text(f.String())).number(functionFile, text(f.File)).number(functionLine, int64(f.Line)))
		}
		out = out.bytes(profileLocation, message{}.number(locationID, int64(i+1)).number(locationMapping, mapping).
			bytes(locationLine, message{}.number(lineFunction, functions[f]).number(lineNumber, int64(frame.Line))))
	}
	for _, s := range p.samples {
		var m message
		for _, id := range s.stack {
			m = m.number(sampleLocation, int64(id+1))
		}
		out = out.bytes(profileSample, m.number(sampleValue, int64(s.spent)).
			bytes(sampleLabel, message{}.number(labelKey, text("tier")).number(labelText, text(s.tier.String()))))
	}
	return gzipStored(append(out, table...))
}
