version: 2

unit_tests:
  - name: a_group_with_a_member_left_out_is_not_published
    model: int_group_members
    given:
      - input: ref('int_world_scope')
        rows: [{is_world: true}]
      - input: ref('int_countries')
        rows:
          - {location_id: 1, is_selected: true}
          - {location_id: 2, is_selected: true}
          - {location_id: 3, is_selected: false}
      - input: ref('stg_location_members')
        format: csv
        rows: |
          group_id,location_id
          900,1
          900,2
          900,3
          910,1
          910,2
          910,4
    expect:
      format: csv
      rows: |
        group_id,location_id,block_id
        910,1,1
        910,2,1
