"""The public API. docs/api.md says what is kept from release to release."""

from .basins.finding import FoundBasins as FoundBasins, find_basins as find_basins
from .basins.vectors import BasinMap as BasinMap, read_basins as read_basins
from .cases.project.results import ProjectResults as ProjectResults
from .cases.results import SiteSpectra as SiteSpectra
from .cases.table import design_spectra as design_spectra
from .core.errors import (
    IncompatibleError as IncompatibleError,
    InputError as InputError,
    InputWarning as InputWarning,
    OutsideModelError as OutsideModelError,
)
from .core.notes import Note as Note
from .core.provenance import Provenance as Provenance
from .datasets.registry import Dataset as Dataset, list_datasets as list_datasets
from .design.basin import Basin as Basin
from .design.code.grid import NtcGrid as NtcGrid
from .design.code.limit_states import LimitState as LimitState
from .design.code.parameters import NtcParameters as NtcParameters
from .design.code.site import SiteSpectrum as SiteSpectrum, code_spectrum as code_spectrum
from .design.code.spectrum import NtcSpectrum as NtcSpectrum
from .design.code.tables import read_ntc_grid as read_ntc_grid
from .design.sensitivity import Sensitivity as Sensitivity, sensitivity as sensitivity
from .design.spectrum import DesignSpectrum as DesignSpectrum, design_spectrum as design_spectrum
from .design.spectrum_file import read_spectrum as read_spectrum
from .design.tabulated import TabulatedSpectrum as TabulatedSpectrum
from .design.targets import target_of as target_of
from .hazard.disaggregation import Disaggregation as Disaggregation, disaggregate as disaggregate
from .hazard.past.result import ZonesScore as ZonesScore
from .hazard.past.scoring import score_zones as score_zones
from .hazard.peaks import pga_curves as pga_curves, uniform_hazard_pga as uniform_hazard_pga
from .hazard.scenario_field import Event as Event
from .hazard.spectra import (
    Hazard as Hazard,
    compute_hazard as compute_hazard,
)
from .jobs.datasets.getting import get_dataset as get_dataset
from .jobs.design.report import write_report as write_report
from .jobs.hazard.compare import compare_maps as compare_maps
from .jobs.hazard.disaggregation_maps import make_disaggregation_maps as make_disaggregation_maps
from .jobs.hazard.maps import make_maps as make_maps
from .jobs.hazard.past import save_score as save_score
from .jobs.hazard.scenario_map import make_scenario_map as make_scenario_map
from .jobs.hazard.sensitivity_maps import make_sensitivity_maps as make_sensitivity_maps
from .jobs.hazard.sites import run_hazard_job as run_hazard_job
from .jobs.output import Run as Run
from .jobs.project.folder import save_project as save_project
from .jobs.project.running import run_project as run_project
from .jobs.records.exports import (
    export_flatfile as export_flatfile,
    export_traces as export_traces,
    plot_record as plot_record,
    write_review as write_review,
)
from .jobs.records.fetching import fetch_records as fetch_records
from .jobs.records.synthetic_archive import write_synthetic_archive as write_synthetic_archive
from .jobs.regression.law import save_law as save_law
from .jobs.regression.residuals import save_ranking as save_ranking
from .jobs.risk.maps import make_risk_maps as make_risk_maps
from .jobs.selection.esm import select_from_esm as select_from_esm
from .jobs.selection.folder import (
    check_selection as check_selection,
    save_selection as save_selection,
    search_again as search_again,
)
from .jobs.selection.region import select_for_region as select_for_region
from .jobs.sources.catalogue_rates import fit_rates as fit_rates
from .jobs.sources.files import export_nrml as export_nrml, import_diss as import_diss
from .jobs.sources.smoothed import smooth_seismicity as smooth_seismicity
from .jobs.structures.threshold_map import make_threshold_map as make_threshold_map
from .jobs.waves.fault import simulate_fault as simulate_fault
from .jobs.waves.kinematic_map import make_kinematic_map as make_kinematic_map
from .jobs.waves.site_folder import save_site_response as save_site_response
from .laws.folder import law_names as law_names, load_law as load_law
from .laws.law import Law as Law
from .laws.scenario import (
    Scenario as Scenario,
    ScenarioMotion as ScenarioMotion,
    predict as predict,
)
from .motion.fourier import fourier_spectrum as fourier_spectrum
from .motion.measures import Measures as Measures, intensity_measures as intensity_measures
from .motion.spectra import (
    Spectra as Spectra,
    displacement_spectrum as displacement_spectrum,
    response_spectra as response_spectra,
    rotd50_spectra as rotd50_spectra,
    rotd100_spectra as rotd100_spectra,
)
from .motion.synthetic import synthetic_accelerogram as synthetic_accelerogram
from .places.municipalities import Municipality as Municipality
from .places.search import PlaceError as PlaceError, find_place as find_place
from .places.sites import Sites as Sites, read_sites as read_sites
from .psha.blocks import Execution as Execution
from .psha.branches import Branches as Branches
from .psha.model import HazardModel as HazardModel, Steps as Steps
from .psha.model_file import read_model as read_model
from .psha.model_loading import load_model as load_model, report_model as report_model
from .records.batch import process_records as process_records
from .records.batch_report import BatchReport as BatchReport
from .records.flatfile import flatfile as flatfile
from .records.measuring import Processing as Processing, process_record as process_record
from .records.metadata import Metadata as Metadata
from .records.overrides import Override as Override
from .records.reading import read_traces as read_traces
from .records.record import Record as Record
from .records.single import TraceSpectrum as TraceSpectrum, trace_spectrum as trace_spectrum
from .records.steps.baselines import (
    piecewise_baseline as piecewise_baseline,
    polynomial_baseline as polynomial_baseline,
)
from .records.steps.checks import (
    drift_ratio as drift_ratio,
    noise_index as noise_index,
    noise_threshold as noise_threshold,
)
from .records.steps.filtering import high_pass as high_pass
from .records.steps.pre_event import (
    find_pre_event_s as find_pre_event_s,
    remove_pre_event_mean as remove_pre_event_mean,
)
from .records.store.database import RecordDatabase as RecordDatabase, open_database as open_database
from .records.trace import Trace as Trace
from .regression.fit import Fit as Fit
from .regression.fitting import fit_law as fit_law
from .regression.observations import Observations as Observations
from .regression.ranking import Ranking as Ranking, rank_laws as rank_laws
from .regression.reading import read_observations as read_observations
from .regression.residuals import Residuals as Residuals
from .regression.terms import FitSettings as FitSettings
from .render.basins.files import save_basins as save_basins
from .render.design.export import export_spectrum as export_spectrum
from .render.design.plot import plot_spectrum as plot_spectrum
from .render.hazard.disaggregation import plot_disaggregation as plot_disaggregation
from .render.sources.views import plot_sources as plot_sources
from .risk.assessment import Risk as Risk, assess_risk as assess_risk
from .selection.choosing import select_records as select_records
from .selection.code_rules import code_period_range_s as code_period_range_s
from .selection.criteria import Criteria as Criteria
from .selection.pool import Pool as Pool, open_pool as open_pool
from .selection.result import RecordSet as RecordSet, Selection as Selection
from .sources.checks import check_zones as check_zones
from .sources.folder import load_zones as load_zones
from .sources.model import SourceModel as SourceModel
from .structures.artificial import KanaiTajimi as KanaiTajimi
from .structures.capacity_curve import (
    CapacityCurve as CapacityCurve,
    read_capacity_curve as read_capacity_curve,
)
from .structures.damage import DamageStudy as DamageStudy, assess_damage as assess_damage
from .structures.damage_indices import (
    Capacity as Capacity,
    Damage as Damage,
    damage_indices as damage_indices,
    park_ang_beta as park_ang_beta,
)
from .structures.ddbd import (
    DisplacementDesign as DisplacementDesign,
    displacement_design as displacement_design,
    equivalent_damping_pct as equivalent_damping_pct,
)
from .structures.isolation.check import check_isolation as check_isolation
from .structures.isolation.result import IsolationCheck as IsolationCheck
from .structures.isolation.system import IsolationSystem as IsolationSystem
from .structures.macro_element import (
    MacroElement as MacroElement,
    read_macro_element as read_macro_element,
)
from .structures.mechanism import (
    check_mechanism as check_mechanism,
    masonry_spectrum as masonry_spectrum,
)
from .structures.mechanism_result import MechanismCheck as MechanismCheck
from .structures.oscillator import Oscillator as Oscillator
from .structures.performance_point import (
    PerformancePoint as PerformancePoint,
    performance_point as performance_point,
)
from .structures.sloshing import SloshingCheck as SloshingCheck, check_sloshing as check_sloshing
from .structures.storey import Storey as Storey, read_storey as read_storey
from .structures.tank import Tank as Tank
from .structures.thresholds import (
    ThresholdCheck as ThresholdCheck,
    check_thresholds as check_thresholds,
)
from .structures.torsion import Torsion as Torsion, torsional_response as torsional_response
from .waves.column import simulate_column as simulate_column
from .waves.column_result import ColumnResponse as ColumnResponse
from .waves.valley import simulate_valley as simulate_valley
from .waves.valley_result import ValleyResponse as ValleyResponse
from .web.records.serving import serve_review as serve_review
from .web.serving import serve as serve

__version__: str
from .structures.frame.result import FrameStudy as FrameStudy
from .structures.frame.study import assess_frame as assess_frame
