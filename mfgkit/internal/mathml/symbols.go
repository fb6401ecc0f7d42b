package mathml

import "strings"

var (
	functions  = strings.Fields(`\sin \cos \tan \exp \log \ln \det \min \max \inf \sup \lim`)
	withLimits = strings.Fields(`\sum \prod \min \max \inf \sup \lim`)
	accents    = map[string]string{`\bar`: "¯", `\hat`: "^", `\tilde`: "~", `\dot`: "˙"}
	spaces     = map[string]float64{`\,`: 0.17, `\;`: 0.28, `\ `: 0.33, `\quad`: 1, `\qquad`: 2}

	// environments gives the fences round each.
	environments = map[string][2]string{
		"aligned": {}, "align": {}, "split": {}, "eqnarray": {}, "equation": {}, "gather": {}, "gathered": {}, "multline": {},
		"matrix": {}, "cases": {"{"}, "pmatrix": {"(", ")"}, "bmatrix": {"[", "]"}, "vmatrix": {"|", "|"},
	}
	alphabets = map[string]map[string]string{
		`\mathbb`:  pairs(`C ℂ E 𝔼 N ℕ P ℙ Q ℚ R ℝ T 𝕋 Z ℤ`),
		`\mathcal`: pairs(`A 𝒜 F ℱ G 𝒢 H ℋ J 𝒥 L ℒ M ℳ N 𝒩 O 𝒪 P 𝒫`),
	}

	letters = pairs(`\alpha α \beta β \gamma γ \delta δ \epsilon ϵ \varepsilon ε \zeta ζ \eta η \theta θ \kappa κ \lambda λ \mu μ
		\nu ν \xi ξ \pi π \rho ρ \sigma σ \tau τ \phi ϕ \varphi φ \chi χ \psi ψ \omega ω \Gamma Γ \Delta Δ \Theta Θ \Lambda Λ
		\Pi Π \Sigma Σ \Phi Φ \Psi Ψ \Omega Ω \ell ℓ \partial ∂ \nabla ∇ \infty ∞ \top ⊤ \| ‖ \% %`)
	operators = pairs(`- − ' ′ * ∗ \cdot ⋅ \times × \pm ± \le ≤ \leq ≤ \ge ≥ \geq ≥ \ne ≠ \neq ≠ \approx ≈ \sim ∼ \propto ∝ \in ∈
		\to → \mapsto ↦ \sum ∑ \prod ∏ \int ∫ \dots … \ldots … \langle ⟨ \rangle ⟩ \{ { \} } \mid |`)
)

func pairs(list string) map[string]string {
	words, table := strings.Fields(list), map[string]string{}
	for i := 0; i < len(words); i += 2 {
		table[words[i]] = words[i+1]
	}
	return table
}
