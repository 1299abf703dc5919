//! The list of quantities.

macro_rules! quantities {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        /// Something that can be measured. Errors are relative to the exact solution.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Quantity {
            $($(#[$doc])* $variant,)*
        }

        impl Quantity {
            /// Every quantity.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its name in specs and records.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

quantities! {
    /// ‖u − u_h‖/‖u‖ in the energy norm.
    EnergyError = "energy_error",
    /// √|‖u‖² − ‖u_h‖²|/‖u‖.
    EnergyGap = "energy_gap",
    /// The L2 error, up to a constant under Neumann data.
    L2Error = "l2_error",
    /// The area between Γ and its polygon.
    AreaDefect = "area_defect",
    /// λmax/λmin of the scaled matrix A.
    Condition = "condition",
    /// λmax/λmin of the standard block A₁₁.
    ConditionFem = "condition_fem",
    /// λmax/λmin of the enriched block A₂₂.
    ConditionEnriched = "condition_enriched",
    /// The angle between the standard and the enriched functions, in degrees.
    Angle = "angle",
    /// The size of A.
    Unknowns = "unknowns",
    /// The size of A₂₂.
    EnrichedUnknowns = "enriched_unknowns",
    /// The distance from Γ to the nearest node not on it, in units of h.
    MeshDistance = "mesh_distance",
    /// The time of the linear solve, set-up included.
    Seconds = "seconds",
    /// The iterations of the solver; the paper's i*.
    OuterIterations = "outer_iterations",
    /// The paper's j*: inner iterations on the hat block.
    FemIterations = "fem_iterations",
    /// The paper's j′*: inner iterations on the enriched block.
    EnrichedIterations = "enriched_iterations",
    /// The recomputed relative residual of the scaled system.
    Residual = "residual",
    /// The limiting ratio of successive steps of block Gauss-Seidel with exact block solves.
    Contraction = "contraction",
    /// δ = ‖u_h − v_h‖/‖u‖, v_h being the solver's iterate.
    TruncationError = "truncation_error",
    /// √(ε² + δ²), ε being the discretisation error.
    TotalError = "total_error",
    /// The total error over ε.
    TruncationIndex = "truncation_index",
    /// The error estimated by extrapolating ‖v_h‖ from the meshes h and 2h.
    EstimatedError = "estimated_error",
    /// The estimated error over the total error.
    EstimatorEfficiency = "estimator_efficiency",
    /// λmax/λmin of A with nothing pinned, the constants or rigid motions aside.
    EffectiveCondition = "effective_condition",
    /// λmax/λmin of the pinned matrix as assembled.
    ConditionUnscaled = "condition_unscaled",
    /// The least λ of A x = λ N x, N being A without Nitsche's flux terms.
    Coercivity = "coercivity",
    /// The least angle between standard and enriched functions on a single element, in degrees.
    ElementAngle = "element_angle",
    /// The least singular value of N^(−½) A N^(−½).
    InfSup = "inf_sup",
    /// κ of A, preconditioned by its standard block and the identity on the enriched one.
    ConditionSplit = "condition_split",
    /// κ of A under additive Schwarz, with a block for each cut element.
    ConditionSchwarz = "condition_schwarz",
    /// κ of the mass matrix M, scaled to unit diagonal.
    ConditionMass = "condition_mass",
    /// 2/√λmax of A x = λ M x: the stable step of central differences.
    TimeStep = "time_step",
    /// The L2 error of the gradient.
    H1Error = "h1_error",
    /// The L2 error of the flux σ(u).
    FluxError = "flux_error",
}

impl Quantity {
    /// The quantity called `name`.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|quantity| quantity.name() == name)
    }
}
