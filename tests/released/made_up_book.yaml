# What write.py imports. Every release's files are held to one set of worked bills, so add to it and change nothing.
format: 1
slug: made-up
name: Made-up Electric Cooperative
source: Made-up rates, première édition
time_zone: America/Chicago
tax_percent: 5
tax_source: A made-up statute
phone: 555-0100
colour: "#1a5c38"
portal_url: https://portal.example.org/
download_steps: |-
  Sign in.
  Download a year of usage.
how_to_switch: Call the made-up office.
notes:
  - {kind: reading, when: [generator_kw over 0], text: Payments for generation are not taxed., confirmed: true}
questions:
  - {key: charge_kwh, text: "How many kWh does the vehicle take?", noun: energy charged, kind: number, unit: kWh, highest: 2000}
  - {key: idle_minutes, text: "How long does it stay plugged in?", noun: idle time, kind: count, unit: minutes}
adjustments:
  - code: PCA
    name: Power cost adjustment
    source: Rider PCA
    except_schedules: [CHARGE]
    formula: cost_recovery
    base_cents: 6.5
    cents_places: 3
    factors: [{starts: 2024-01-01, cents: 0.5}, {starts: 2025-01-01, cents: 1}, {starts: 2090-01-01, cents: -0.25}]
contents:
  - {title: Rates for homes, codes: [HOME, TOU], remark: Page 1.}

shared:
  - &service {label: Service charge, source: Monthly Rate, per: month}
  - &energy {label: Energy, source: Monthly Rate, per: kwh}
  - &demand {label: Demand, source: Monthly Rate, per: kw}
  - &single {<<: *service, when: [phase is single], blocks: [{price: 20}]}
  - &three {<<: *service, when: [phase is three], blocks: [{price: 30}]}
  - &purchase {label: Power bought, source: Purchases, per: received_kwh, effect: payment}
  - &business {starts: 2024-01-01, rules: [class is not residential]}
  - &rider {kind: rider, starts: 2024-01-01}

tariffs:
  - &home
    code: HOME
    name: Made-up Home
    summary: One price at every hour.
    offer: standard
    starts: 2024-01-01
    rules: [class is residential]
    charges: [*single, *three, {<<: *energy, blocks: [{price: 9}]}]
  - {<<: *home, starts: 2025-01-01, charges: [*single, *three, {<<: *energy, blocks: [{price: 10}]}]}
  - {<<: *home, starts: 2090-01-01, charges: [*single, *three, {<<: *energy, blocks: [{price: 12}]}]}

  - code: TOU
    name: Made-up Time of Use
    starts: 2024-01-01
    rules: [{any_of: [class is residential], reason: It is for homes.}]
    hours: {windows: [{period: Peak, start: "16:00", end: "20:00"}], other_hours: Off-peak}
    charges:
      - {<<: *service, blocks: [{price: 20}]}
      - {<<: *energy, label: Peak energy, period: Peak, blocks: [{price: 30}]}
      - {<<: *energy, label: Off-peak energy, period: Off-peak, blocks: [{price: 5}]}
    terms:
      - {kind: one_time, amount: 120, text: A new meter costs $120.}
      - {kind: enrolment, when: [phase is three], text: Three-phase meters take a month to come.}
    notes: [{kind: reading, text: The peak hours hold on holidays too.}]

  - <<: *business
    code: GS
    name: Made-up General Service
    offer: standard
    source: Schedule G
    hours: {seasons: [{name: Summer, months: [6, 7, 8]}]}
    demand: {power_factor: 90, contract: true, ratchet_percent: 50, ratchet_months: 6, ratchet_season: Summer}
    charges:
      - {<<: *service, per: day, blocks: [{price: 1}]}
      - {<<: *demand, blocks: [{price: 8}]}
      - {<<: *energy, blocks: [{up_to_per_kw: 50, price: 8}, {price: 6}]}
      - {label: Primary discount, source: Discounts, per: energy_and_demand_charges, effect: credit, when: [primary is member_owned], blocks: [{price: 2}]}
      - {label: Minimum, source: Minimum, per: answer, answer: transformer_kva, effect: minimum, blocks: [{price: 1}]}

  - <<: *business
    code: GS-TOU
    name: Made-up General Time of Use
    rules: [class is not residential, [demand over 25 in 3 months, contract_kw at least 25]]
    hours:
      seasons:
        - {name: Summer, first: day after second Saturday of April, last: October 15}
        - {name: Winter, first: October 16, last: second Saturday of April}
      windows:
        - {period: Peak, season: Winter, days: weekdays, start: "12:00", end: "18:00"}
        - {period: Peak, season: Summer, days: monday_to_saturday, start: "14:00", end: "19:00"}
        - {period: Peak, season: Summer, days: sundays, start: "14:00", end: "19:00", used_for: demand}
      other_hours: Off-peak
      holidays: [New Year's Day, December 24]
      holidays_move: true
    demand: {minutes: 60, on_the_clock: true}
    charges:
      - {<<: *service, blocks: [{price: 50}]}
      - {<<: *demand, period: Peak, season: Winter, blocks: [{price: 12}]}
      - {<<: *demand, period: Peak, season: Summer, blocks: [{price: 15}]}
      - {<<: *demand, label: Excess demand, per: excess_kw, period: Off-peak, above_period: Peak, blocks: [{price: 3}]}
      - {<<: *energy, label: Peak energy, period: Peak, shares_blocks: true, blocks: [{up_to: 3735, price: 12}, {price: 10}]}
      - {<<: *energy, label: Off-peak energy, period: Off-peak, shares_blocks: true, blocks: [{up_to: 3735, price: 6}, {price: 4}]}

  - <<: *business
    code: FIELD
    name: Made-up Sports Field
    rules: [sports_field is yes]
    charges:
      - {<<: *demand, alternative: By demand, hours_use: 100, blocks: [{price: 10}]}
      - {<<: *energy, alternative: By energy, blocks: [{up_to_per_day: 100, price: 20}, {price: 10}]}
      - {label: Facilities, source: Facilities, per: answer, answer: project_investment, least_amount: 25, blocks: [{price: 1}]}
      - {label: Lighting, source: Facilities, per: answer, answer: connected_lighting_kw, stand_in: peak_demand, blocks: [{price: 2}]}

  - <<: *business
    code: OLD
    name: Made-up Withdrawn Rate
    ends: 2024-12-31
    charges: [{<<: *energy, blocks: [{price: null}]}]
    notes: [{kind: missing, text: The book gives no price.}]

  - <<: *rider
    code: STORM
    name: Storm recovery
    offer: always
    lapses: 2089-12-31
    rules: [class is not residential]
    charges: [{<<: *service, label: Storm recovery, taxed: false, blocks: [{price: 2}]}]
  - <<: *rider
    code: WH
    name: Water heater control
    group: Load control
    rules: [electric_water_heater is yes]
    charges: [{<<: *service, label: Control credit, effect: credit, blocks: [{price: 4}]}]
  - <<: *rider
    code: GREEN
    name: Green power
    offer: on_request
    charges: [{label: Green power, source: Blocks, per: answer, answer: green_blocks, at_least: 2, blocks: [{price: 3}]}]
  - <<: *rider
    code: EV
    name: Overnight charging
    changes_hours: true
    rules: [schedule is TOU, has_ev is yes]
    hours: {windows: [{period: Overnight, start: "22:00", end: "05:00"}]}
    charges: [{<<: *energy, label: Overnight energy, period: Overnight, blocks: [{price: 3}]}]
  - <<: *rider
    code: STANDBY
    name: Standby generator
    rules: [standby_generator_kw at least 25]
    charges:
      - {<<: *purchase, label: Capacity, per: answer, answer: standby_generator_kw, at_most_answer: load_drop_kw, at_most_demand: true, blocks: [{price: 2}]}
      - {<<: *purchase, label: Fuel, per: answer, answer: dispatch_kwh, times_answer: diesel_price, blocks: [{price: 8}]}
  - {<<: *rider, code: NM, name: Net metering, generation: net_metering, carry_forward: kwh, true_up_month: 5, charges: [{<<: *purchase, blocks: [{price: 3}]}]}
  - {<<: *rider, code: NB, name: Net billing, generation: net_billing, charges: [{<<: *purchase, blocks: [{price: 4}]}]}
  - {<<: *rider, code: SELL, name: Sell-all, generation: sell_all, charges: [{<<: *purchase, per: generated_kwh, blocks: [{price: 6}]}]}

  - code: LIGHT
    name: Made-up Lights
    kind: lighting
    starts: 2024-01-01
    items:
      - {code: LED, label: LED light, source: Lights, price: 9, kwh: 40}
      - {code: MERCURY, label: Mercury light, source: Lights, price: 11, kwh: 70, closed: true}
      - {code: POLE, label: Pole, source: Lights, price: 250, one_time: true, goes_with: [LED]}
  - code: CHARGE
    name: Made-up Public Charger
    kind: charging
    starts: 2024-01-01
    charges:
      - {label: Energy, source: Charging, per: answer, answer: charge_kwh, blocks: [{price: 25}]}
      - {label: Idle time, source: Charging, per: answer, answer: idle_minutes, step: 30, blocks: [{up_to: 1, price: 0}, {price: 2}]}
