version: 2

unit_tests:
  - name: the_world_balance_is_shared_by_population_and_uncertainty
    model: int_migration_balanced
    given:
      - input: ref('int_world_scope')
        rows: [{is_world: true}]
      - input: ref('tiers')
        rows: [{tier: 1, balance_weight: 0.25}, {tier: 4, balance_weight: 1}]
      - input: ref('int_migration_fitted')
        format: csv
        rows: |
          location_id,year,net_migration,population_31_december,benchmark_tier
          1,2000,100,4000,1
          2,2000,-60,1000,4
          3,2000,-30,3000,4
    expect:
      format: csv
      rows: |
        location_id,unbalanced,world_adjustment,net_migration
        1,100,-2,98
        2,-60,-2,-62
        3,-30,-6,-36
