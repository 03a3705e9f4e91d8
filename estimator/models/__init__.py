from estimator.models.account import Account, AccountMeter, BilledPeriod, BillEntry, MeterUsage
from estimator.models.account_import import AccountImport, ImportKind, RememberedLayout
from estimator.models.api_key import ApiKey
from estimator.models.call import AccountNote, MemberLink, TypedUsage
from estimator.models.erased import ErasedAccount, ErasedMeter, ErasureKey
from estimator.models.estimate import Estimate
from estimator.models.job import Job, Status
from estimator.models.load_fit import LoadFit, PeakFactor
from estimator.models.look import Look
from estimator.models.rate_code import RateCode
from estimator.models.register_reads import RegisterReads
from estimator.models.study import Study, StudyChunk
from estimator.models.switch_request import SwitchRequest
from estimator.models.upload import Upload

__all__ = [
    "Account",
    "AccountImport",
    "AccountMeter",
    "AccountNote",
    "ApiKey",
    "BillEntry",
    "BilledPeriod",
    "ErasedAccount",
    "ErasedMeter",
    "ErasureKey",
    "Estimate",
    "ImportKind",
    "Job",
    "LoadFit",
    "Look",
    "MemberLink",
    "MeterUsage",
    "PeakFactor",
    "RateCode",
    "RegisterReads",
    "RememberedLayout",
    "Status",
    "Study",
    "StudyChunk",
    "SwitchRequest",
    "TypedUsage",
    "Upload",
]
