{{ config(materialized='view') }}

-- One row per scenario, location and year: countries and groups together.
select * from {{ ref('int_country_years') }}
union all by name
select * from {{ ref('int_groups_pooled') }}
