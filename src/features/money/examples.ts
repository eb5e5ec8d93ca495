/** Continues `QUERY_GUIDE` in a prompt. */
export const QUERY_EXAMPLES = ` Examples:
Top 3 customers this year: {"table":"revenue","select":["sum(gross_amount)"],"period":"this_year",\
"group_by":["customer"],"order_by":["sum(gross_amount) desc"],"limit":3}
Profit on the roof job: {"table":"revenue","select":["sum(net_amount)"],\
"where":[{"column":"project","op":"=","values":["roof"]}],"compare":{"table":"expense"}}
This month against last: {"table":"expense","select":["sum(gross_amount)"],"period":"this_month",\
"compare":{"period":"last_month"}}`;
