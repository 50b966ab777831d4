"""Event and originator codes (47 CFR 11.31(d) and (e))."""

ORIGINATORS = {
    "EAS": "An EAS Participant",
    "CIV": "A Civil Authority",
    "WXR": "The National Weather Service",
    "PEP": "The United States Government",
}

CURRENT_EVENTS = {
    "EAN": "National Emergency Message",
    "NPT": "Nationwide Test of the Emergency Alert System",
    "RMT": "Required Monthly Test",
    "RWT": "Required Weekly Test",
    "ADR": "Administrative Message",
    "AVW": "Avalanche Warning",
    "AVA": "Avalanche Watch",
    "BZW": "Blizzard Warning",
    "BLU": "Blue Alert",
    "CAE": "Child Abduction Emergency",
    "CDW": "Civil Danger Warning",
    "CEM": "Civil Emergency Message",
    "CFW": "Coastal Flood Warning",
    "CFA": "Coastal Flood Watch",
    "DSW": "Dust Storm Warning",
    "EQW": "Earthquake Warning",
    "EVI": "Evacuation Immediate",
    "EWW": "Extreme Wind Warning",
    "FRW": "Fire Warning",
    "FFW": "Flash Flood Warning",
    "FFA": "Flash Flood Watch",
    "FFS": "Flash Flood Statement",
    "FLW": "Flood Warning",
    "FLA": "Flood Watch",
    "FLS": "Flood Statement",
    "HMW": "Hazardous Materials Warning",
    "HWW": "High Wind Warning",
    "HWA": "High Wind Watch",
    "HUW": "Hurricane Warning",
    "HUA": "Hurricane Watch",
    "HLS": "Hurricane Statement",
    "LEW": "Law Enforcement Warning",
    "LAE": "Local Area Emergency",
    "MEP": "Missing and Endangered Persons",
    "NMN": "Network Message Notification",
    "TOE": "911 Telephone Outage Emergency",
    "NUW": "Nuclear Power Plant Warning",
    "DMO": "Practice/Demo Warning",
    "RHW": "Radiological Hazard Warning",
    "SVR": "Severe Thunderstorm Warning",
    "SVA": "Severe Thunderstorm Watch",
    "SVS": "Severe Weather Statement",
    "SPW": "Shelter in Place Warning",
    "SMW": "Special Marine Warning",
    "SPS": "Special Weather Statement",
    "SSA": "Storm Surge Watch",
    "SSW": "Storm Surge Warning",
    "TOR": "Tornado Warning",
    "TOA": "Tornado Watch",
    "TRW": "Tropical Storm Warning",
    "TRA": "Tropical Storm Watch",
    "TSW": "Tsunami Warning",
    "TSA": "Tsunami Watch",
    "VOW": "Volcano Warning",
    "WSW": "Winter Storm Warning",
    "WSA": "Winter Storm Watch",
}

# No new message may use these. Older logs still hold them.
RETIRED_EVENTS = {"NIC": "National Information Center"}

EVENTS = CURRENT_EVENTS | RETIRED_EVENTS

TEST_CODES = frozenset({"RWT", "RMT", "NPT", "DMO"})


def is_live(code: str) -> bool:
    """Whether the code is a real alert's. A code that is not listed is taken for one."""
    return len(code) == 3 and code not in TEST_CODES


def event_name(code: str) -> str:
    return EVENTS.get(code, f"event {code}")
