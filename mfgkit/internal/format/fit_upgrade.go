package format

// Upgrade gives a fit that an earlier release saved the typed fields that it lacks. Those releases
// told by other fields what these now state.
func (f *Fit) Upgrade() {
	f.typeNotes()
	for i := range f.DensityData {
		switch reading := &f.DensityData[i]; {
		case reading.Counted() || reading.Exposure == 0:
		case reading.Noise > 0:
			reading.Kind = Headcount
		default:
			reading.Kind = Count
		}
	}
}
