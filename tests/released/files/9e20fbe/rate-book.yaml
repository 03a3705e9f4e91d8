format: 1
standard_questions: false
slug: made-up
name: Made-up Electric Cooperative
source: Made-up rates, première édition
time_zone: America/Chicago
tax_percent: 5
tax_source: A made-up statute
phone: 555-0199
colour: '#1a5c38'
portal_url: https://portal.example.org/
download_steps: 'Sign in.

  Download a year of usage.'
how_to_switch: Call the made-up office.
notes:
- kind: reading
  text: Payments for generation are not taxed.
  when: [generator_kw over 0]
  confirmed: true
contents:
- title: Rates for homes
  codes: [HOME, TOU]
  remark: Page 1.
questions:
- key: class
  text: What kind of account is this?
  noun: the kind of account
  kind: choice
  choices:
  - {value: residential, label: A home}
  - {value: commercial, label: 'A business, farm, church or school'}
  - {value: industrial, label: An industrial plant}
- key: phase
  text: Is your service single-phase or three-phase?
  noun: the phase of the service
  kind: choice
  help: Nearly all homes and small shops are single-phase. Three-phase service runs large motors; your bill may say so.
  choices:
  - {value: single, label: Single-phase service}
  - {value: three, label: Three-phase service}
- key: heating
  text: How is the home mainly heated?
  noun: the heating
  kind: choice
  choices:
  - {value: not_sure, label: Not sure}
  - {value: heat_pump, label: A heat pump}
  - {value: electric, label: An electric furnace or baseboards}
  - {value: other, label: 'Gas, propane, oil or wood'}
  asked_of: homes
- key: business_type
  text: Which is most like your business?
  noun: the type of business
  kind: choice
  help: It tells us at what hours you are likely to use power.
  choices:
  - {value: not_sure, label: None of these}
  - {value: office, label: An office}
  - {value: shop, label: A shop}
  - {value: restaurant, label: A restaurant}
  - {value: grocery, label: A grocery store}
  - {value: school, label: A school}
  - {value: warehouse, label: A warehouse}
  - {value: church, label: A church}
  - {value: farm, label: A farm}
  - {value: factory, label: A factory or mill}
  asked_of: businesses
- {key: has_ev, text: 'Do you own or lease a plug-in vehicle?', noun: a plug-in vehicle}
- key: ev_charging
  text: When does the vehicle usually charge?
  noun: the hours of charging
  kind: choice
  choices:
  - {value: not_sure, label: Not sure}
  - {value: overnight, label: 'Overnight, on a timer'}
  - {value: evening, label: 'In the evening, once it is home'}
  - {value: daytime, label: In the daytime}
- {key: all_electric, text: 'Is the home all-electric?', noun: an all-electric home, help: 'Electricity does the heating,
    hot water, cooking and clothes drying.', asked_of: homes}
- {key: efficient_home, text: 'Does the home meet the co-op''s energy efficiency standard?', noun: a home that meets the
    co-op's efficiency standard, help: 'The standard covers insulation, windows and equipment. The co-op checks it before
    changing your rate.', asked_of: homes}
- {key: energy_star, text: 'Is the home Energy Star certified?', noun: an Energy Star certified home, help: 'This is a
    certificate for the whole home from an independent rater, not the label on an appliance.', asked_of: homes}
- {key: electric_water_heater, text: 'Do you have an electric water heater with a tank?', noun: an electric water heater}
- {key: central_ac, text: 'Do you have central air conditioning or a heat pump?', noun: central air conditioning}
- {key: prepaid, text: 'Do you prepay for your electricity?', noun: prepaid service, asked_of: homes}
- {key: left_tou_before, text: 'Have you been on a time-of-use rate here, and left it?', noun: a past move off a time-of-use
    rate}
- {key: church, text: 'Is this account a church?', noun: a church, asked_of: businesses}
- {key: bulk_barn, text: 'Does it mainly serve tobacco curing barns?', noun: bulk curing barns, asked_of: businesses}
- {key: irrigation, text: 'Is it for seasonal farm irrigation?', noun: seasonal farm irrigation, asked_of: businesses}
- {key: sports_field, text: 'Does it light a sports field?', noun: a lighted sports field, asked_of: businesses}
- {key: connected_lighting_kw, text: 'How many kW do the field''s lights add up to?', noun: connected lighting, kind: number,
  help: 'Left blank, we use your highest demand.', unit: kW, asked_of: businesses}
- {key: project_investment, text: 'What did the co-op invest to serve the field?', noun: project investment, kind: number,
  help: Your service agreement gives it., unit: $, asked_of: businesses, rare: true}
- {key: generator_kw, text: 'If you have solar panels or another generator that feeds the grid, what is its size?', noun: generator
    size, kind: number, help: Leave it blank if you have none. A typical home's solar panels come to 5 to 10 kW., unit: kW}
- {key: generator_meter, text: 'Does the generator have a meter of its own, which is what your exported kWh show?', noun: a
    meter on the generator, help: Say yes only if all that it makes is exported. Say no if you use its power first and
    export what is left.}
- key: battery
  text: Is there a battery with the generator?
  noun: a battery
  kind: choice
  choices:
  - {value: none, label: No battery}
  - {value: unmanaged, label: A battery that you control}
  - {value: managed, label: A battery that the co-op manages}
- {key: sells_recs, text: 'Do you sell the generator''s renewable energy certificates to the co-op?', noun: the sale of
    renewable energy certificates, rare: true}
- {key: interconnection_cost, text: 'What did the co-op''s equipment for connecting the generator cost?', noun: interconnection
    cost, kind: number, help: Your interconnection agreement gives it. Most homes need none., unit: $, rare: true}
- {key: power_factor, text: 'What is your power factor?', noun: power factor, kind: number, help: 'Your bill shows it
    if the co-op measures it. Left blank, we make no correction.', unit: '%', lowest: 10, highest: 100, by_month: true,
  asked_of: businesses, rare: true}
- {key: contract_kw, text: 'What demand does your contract set, if any?', noun: contract demand, kind: number, unit: kW,
  asked_of: businesses, rare: true}
- {key: contract_minimum, text: 'What monthly minimum does your contract set, if any?', noun: contract minimum, kind: number,
  unit: $, asked_of: businesses, rare: true}
- {key: transformer_kva, text: 'What size is the transformer that serves you?', noun: transformer size, kind: number,
  help: 'It sets the minimum bill, which matters only in months of little use.', unit: kVA, asked_of: businesses, rare: true}
- key: primary
  text: Do you take service at primary voltage?
  noun: primary service
  kind: choice
  choices:
  - {value: none, label: Ordinary secondary service}
  - {value: member_owned, label: Primary service with your own transformers}
  - {value: coop_owned, label: Primary service with the co-op's transformers}
  asked_of: businesses
  rare: true
- {key: curtailed_kw, text: 'How much load could you switch off whenever the co-op asks?', noun: curtailable load, kind: number,
  unit: kW, by_month: true, asked_of: businesses, rare: true}
- {key: standby_generator_kw, text: 'If you have a standby generator that the co-op may start, what is its size?', noun: standby
    generator size, kind: number, unit: kW, rare: true}
- {key: load_drop_kw, text: 'How much load would the standby generator take off the grid?', noun: guaranteed load drop,
  kind: number, unit: kW, rare: true}
- {key: dispatch_kwh, text: 'How many kWh does the standby generator make when the co-op calls on it?', noun: dispatched
    energy, kind: number, help: 'Give a figure for every month, or single months like "July 1200; August 800".', unit: kWh,
  by_month: true, rare: true}
- {key: diesel_price, text: 'What did a gallon of diesel cost in the week that it ran?', noun: diesel price, kind: number,
  help: The co-op uses the Lower Atlantic on-highway price from the U.S. Energy Information Administration., unit: $,
  highest: 30, by_month: true, rare: true}
- {key: tax_exempt, text: 'Is the account exempt from sales tax?', noun: an exemption from sales tax, asked_of: businesses,
  rare: true}
- {key: ee_opt_out, text: 'Have you opted out of the energy efficiency programs?', noun: an opt-out from the efficiency
    programs, asked_of: businesses, rare: true}
- {key: green_blocks, text: 'How many blocks of green power would you like to buy each month?', noun: green power, kind: count,
  help: 'It adds to your bill, and supports renewable energy. Leave it blank for none.', unit: blocks, rare: true}
- {key: charge_kwh, text: 'How many kWh does the vehicle take?', noun: energy charged, kind: number, unit: kWh, highest: 2000}
- {key: idle_minutes, text: 'How long does it stay plugged in?', noun: idle time, kind: count, unit: minutes}
adjustments:
- code: PCA
  name: Power cost adjustment
  source: Rider PCA
  except_schedules: [CHARGE]
  formula: cost_recovery
  base_cents: 6.5
  cents_places: 3
  factors:
  - {starts: 2024-01-01, cents: 0.5}
  - {starts: 2025-01-01, cents: 1}
  - {starts: 2090-01-01, cents: -0.25}
tariffs:
- code: HOME
  name: Made-up Home
  offer: standard
  summary: One price at every hour.
  starts: 2024-01-01
  rules:
  - any_of: [class is residential]
  charges:
  - label: Service charge
    source: Monthly Rate
    per: month
    blocks:
    - {price: 20}
    when: [phase is single]
  - label: Service charge
    source: Monthly Rate
    per: month
    blocks:
    - {price: 30}
    when: [phase is three]
  - label: Energy
    source: Monthly Rate
    per: kwh
    blocks:
    - {price: 9}
- code: HOME
  name: Made-up Home
  offer: standard
  summary: One price at every hour.
  starts: 2025-01-01
  rules:
  - any_of: [class is residential]
  charges:
  - label: Service charge
    source: Monthly Rate
    per: month
    blocks:
    - {price: 20}
    when: [phase is single]
  - label: Service charge
    source: Monthly Rate
    per: month
    blocks:
    - {price: 30}
    when: [phase is three]
  - label: Energy
    source: Monthly Rate
    per: kwh
    blocks:
    - {price: 10}
- code: HOME
  name: Made-up Home
  offer: standard
  summary: One price at every hour.
  starts: 2090-01-01
  rules:
  - any_of: [class is residential]
  charges:
  - label: Service charge
    source: Monthly Rate
    per: month
    blocks:
    - {price: 20}
    when: [phase is single]
  - label: Service charge
    source: Monthly Rate
    per: month
    blocks:
    - {price: 30}
    when: [phase is three]
  - label: Energy
    source: Monthly Rate
    per: kwh
    blocks:
    - {price: 12}
- code: TOU
  name: Made-up Time of Use
  starts: 2024-01-01
  rules:
  - any_of: [class is residential]
    reason: It is for homes.
  hours:
    windows:
    - {period: Peak, start: '16:00', end: '20:00'}
    other_hours: Off-peak
  charges:
  - label: Service charge
    source: Monthly Rate
    per: month
    blocks:
    - {price: 20}
  - label: Peak energy
    source: Monthly Rate
    per: kwh
    blocks:
    - {price: 30}
    period: Peak
  - label: Off-peak energy
    source: Monthly Rate
    per: kwh
    blocks:
    - {price: 5}
    period: Off-peak
  terms:
  - {kind: one_time, text: A new meter costs $120., amount: 120}
  - kind: enrolment
    text: Three-phase meters take a month to come.
    when: [phase is three]
  notes:
  - {kind: reading, text: The peak hours hold on holidays too.}
- code: GS
  name: Made-up General Service
  offer: standard
  source: Schedule G
  starts: 2024-01-01
  rules:
  - any_of: [class is not residential]
  hours:
    seasons:
    - name: Summer
      months: [6, 7, 8]
  demand: {power_factor: 90, contract: true, ratchet_percent: 50, ratchet_months: 6, ratchet_season: Summer}
  charges:
  - label: Service charge
    source: Monthly Rate
    per: day
    blocks:
    - {price: 1}
  - label: Demand
    source: Monthly Rate
    per: kw
    blocks:
    - {price: 8}
  - label: Energy
    source: Monthly Rate
    per: kwh
    blocks:
    - {price: 8, up_to_per_kw: 50}
    - {price: 6}
  - label: Primary discount
    source: Discounts
    per: energy_and_demand_charges
    blocks:
    - {price: 2}
    effect: credit
    when: [primary is member_owned]
  - label: Minimum
    source: Minimum
    per: answer
    blocks:
    - {price: 1}
    effect: minimum
    answer: transformer_kva
- code: GS-TOU
  name: Made-up General Time of Use
  starts: 2024-01-01
  rules:
  - any_of: [class is not residential]
  - any_of: [demand over 25 in 3 months, contract_kw at least 25]
  hours:
    seasons:
    - {name: Summer, first: day after second Saturday of April, last: October 15}
    - {name: Winter, first: October 16, last: second Saturday of April}
    windows:
    - {period: Peak, start: '12:00', end: '18:00', days: weekdays, season: Winter}
    - {period: Peak, start: '14:00', end: '19:00', days: monday_to_saturday, season: Summer}
    - {period: Peak, start: '14:00', end: '19:00', days: sundays, season: Summer, used_for: demand}
    other_hours: Off-peak
    holidays: [New Year's Day, December 24]
    holidays_move: true
  demand: {minutes: 60, on_the_clock: true}
  charges:
  - label: Service charge
    source: Monthly Rate
    per: month
    blocks:
    - {price: 50}
  - label: Demand
    source: Monthly Rate
    per: kw
    blocks:
    - {price: 12}
    season: Winter
    period: Peak
  - label: Demand
    source: Monthly Rate
    per: kw
    blocks:
    - {price: 15}
    season: Summer
    period: Peak
  - label: Excess demand
    source: Monthly Rate
    per: excess_kw
    blocks:
    - {price: 3}
    period: Off-peak
    above_period: Peak
  - label: Peak energy
    source: Monthly Rate
    per: kwh
    blocks:
    - {price: 12, up_to: 3735}
    - {price: 10}
    period: Peak
    shares_blocks: true
  - label: Off-peak energy
    source: Monthly Rate
    per: kwh
    blocks:
    - {price: 6, up_to: 3735}
    - {price: 4}
    period: Off-peak
    shares_blocks: true
- code: FIELD
  name: Made-up Sports Field
  starts: 2024-01-01
  rules:
  - any_of: [sports_field is yes]
  charges:
  - label: Demand
    source: Monthly Rate
    per: kw
    blocks:
    - {price: 10}
    alternative: By demand
    hours_use: 100
  - label: Energy
    source: Monthly Rate
    per: kwh
    blocks:
    - {price: 20, up_to_per_day: 100}
    - {price: 10}
    alternative: By energy
  - label: Facilities
    source: Facilities
    per: answer
    blocks:
    - {price: 1}
    answer: project_investment
    least_amount: 25
  - label: Lighting
    source: Facilities
    per: answer
    blocks:
    - {price: 2}
    answer: connected_lighting_kw
    stand_in: peak_demand
- code: OLD
  name: Made-up Withdrawn Rate
  starts: 2024-01-01
  ends: 2024-12-31
  rules:
  - any_of: [class is not residential]
  charges:
  - label: Energy
    source: Monthly Rate
    per: kwh
    blocks:
    - {price: null}
  notes:
  - {kind: missing, text: The book gives no price.}
- code: STORM
  name: Storm recovery
  kind: rider
  offer: always
  starts: 2024-01-01
  lapses: 2089-12-31
  rules:
  - any_of: [class is not residential]
  charges:
  - label: Storm recovery
    source: Monthly Rate
    per: month
    blocks:
    - {price: 2}
    taxed: false
- code: WH
  name: Water heater control
  kind: rider
  starts: 2024-01-01
  rules:
  - any_of: [electric_water_heater is yes]
  group: Load control
  charges:
  - label: Control credit
    source: Monthly Rate
    per: month
    blocks:
    - {price: 4}
    effect: credit
- code: GREEN
  name: Green power
  kind: rider
  offer: on_request
  starts: 2024-01-01
  charges:
  - label: Green power
    source: Blocks
    per: answer
    blocks:
    - {price: 3}
    answer: green_blocks
    at_least: 2
- code: EV
  name: Overnight charging
  kind: rider
  starts: 2024-01-01
  rules:
  - any_of: [schedule is TOU]
  - any_of: [has_ev is yes]
  changes_hours: true
  hours:
    windows:
    - {period: Overnight, start: '22:00', end: '05:00'}
  charges:
  - label: Overnight energy
    source: Monthly Rate
    per: kwh
    blocks:
    - {price: 3}
    period: Overnight
- code: STANDBY
  name: Standby generator
  kind: rider
  starts: 2024-01-01
  rules:
  - any_of: [standby_generator_kw at least 25]
  charges:
  - label: Capacity
    source: Purchases
    per: answer
    blocks:
    - {price: 2}
    effect: payment
    answer: standby_generator_kw
    at_most_answer: load_drop_kw
    at_most_demand: true
  - label: Fuel
    source: Purchases
    per: answer
    blocks:
    - {price: 8}
    effect: payment
    answer: dispatch_kwh
    times_answer: diesel_price
- code: NM
  name: Net metering
  kind: rider
  starts: 2024-01-01
  generation: net_metering
  carry_forward: kwh
  true_up_month: 5
  charges:
  - label: Power bought
    source: Purchases
    per: received_kwh
    blocks:
    - {price: 3}
    effect: payment
- code: NB
  name: Net billing
  kind: rider
  starts: 2024-01-01
  generation: net_billing
  charges:
  - label: Power bought
    source: Purchases
    per: received_kwh
    blocks:
    - {price: 4}
    effect: payment
- code: SELL
  name: Sell-all
  kind: rider
  starts: 2024-01-01
  generation: sell_all
  charges:
  - label: Power bought
    source: Purchases
    per: generated_kwh
    blocks:
    - {price: 6}
    effect: payment
- code: LIGHT
  name: Made-up Lights
  kind: lighting
  starts: 2024-01-01
  items:
  - {code: LED, label: LED light, source: Lights, price: 9, kwh: 40}
  - {code: MERCURY, label: Mercury light, source: Lights, price: 11, kwh: 70, closed: true}
  - code: POLE
    label: Pole
    source: Lights
    price: 250
    one_time: true
    goes_with: [LED]
- code: CHARGE
  name: Made-up Public Charger
  kind: charging
  starts: 2024-01-01
  charges:
  - label: Energy
    source: Charging
    per: answer
    blocks:
    - {price: 25}
    answer: charge_kwh
  - label: Idle time
    source: Charging
    per: answer
    blocks:
    - {price: 0, up_to: 1}
    - {price: 2}
    answer: idle_minutes
    step: 30
