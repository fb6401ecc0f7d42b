package dense

import "testing"

// BenchmarkPeak measures one core's rate of fused multiply-adds from registers.
func BenchmarkPeak(b *testing.B) {
	const rounds = 100_000
	for set := avx2; set <= detect(); set++ {
		run, lanes := peakAVX2, 4
		if set == avx512 {
			run, lanes = peakAVX512, 8
		}
		b.Run(setNames[set], func(b *testing.B) { rate(b, rounds*12*2*lanes, func() { run(rounds) }) })
	}
}
