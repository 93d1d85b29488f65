{{ config(materialized='view') }}

-- One row per scenario, location and year. The two halves are built side by side.
select * from {{ ref('int_country_summaries') }}
union all
select * from {{ ref('int_group_summaries') }}
