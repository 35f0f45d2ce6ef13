using System.Collections;
using System.Linq.Expressions;

namespace Lowdim.VectorData;

// Contains, Any and All, on lists that are stored as JSON and on lists of the caller's.
internal sealed partial class FilterTranslator
{
    // What the parameter of an inner lambda stands for.
    private readonly Dictionary<ParameterExpression, Term> _items = [];
    private int _aliases;

    // C# 14 binds `array.Contains(x)` to the method on spans.
    private static Expression WithoutSpan(Expression list) => list switch
    {
        MethodCallExpression { Method.Name: "op_Implicit", Arguments: [var array] } when list.Type.IsByRefLike => array,
        UnaryExpression { NodeType: ExpressionType.Convert } cast when list.Type.IsByRefLike => cast.Operand,
        _ => list,
    };

    // A set, or the keys of a dictionary, may have its own idea of equality, such as one that ignores case.
    private static bool HasPlainEquality(IEnumerable items)
    {
        var type = items.GetType();
        return (type.GetProperty("Comparer") ?? type.GetProperty("KeyComparer")) is { } property
            ? property.GetValue(items) is var comparer
                && (comparer == StringComparer.Ordinal || comparer == DefaultOf(property.PropertyType))
            : Implements(typeof(IList<>)) || !Implements(typeof(ICollection<>));

        bool Implements(Type generic) => type.GetInterfaces().Any(each => each.IsGenericType && each.GetGenericTypeDefinition() == generic);

        static object? DefaultOf(Type comparer) => comparer.GenericTypeArguments is [var item]
            ? typeof(EqualityComparer<>).MakeGenericType(item).GetProperty("Default")!.GetValue(null)
            : null;
    }

    private string? ListCondition(MethodCallExpression call)
    {
        if (call.Method.DeclaringType?.Namespace?.Split('.')[0] != nameof(System))
        {
            return null;
        }

        Expression[] operands = call.Object is null ? [.. call.Arguments] : [call.Object, .. call.Arguments];
        return (call.Method.Name, operands) switch
        {
            ("Contains", [_, _] or [_, _, ConstantExpression { Value: null }]) =>
                Contains(call, Operand(WithoutSpan(operands[0])), operands[1]),
            ("Any", [var list]) => Exists(call, Operand(list), _ => True),
            ("Any" or "Exists", [var list, LambdaExpression test]) => Exists(call, Operand(list), item => Holds(test, item)),
            ("All" or "TrueForAll", [var list, LambdaExpression test]) => Not(Exists(call, Operand(list), item => Not(Holds(test, item)))),
            _ => null,
        };
    }

    private string Contains(Expression whole, Term list, Expression sought)
    {
        var item = Operand(sought);
        if (list.Sql is not null)
        {
            return Exists(whole, list, each => Compare(whole, each, "IS", item));
        }

        if (list.Value is not IEnumerable items || !HasPlainEquality(items) || item.Sql is null)
        {
            throw Refusal(whole, "the collection is null or may have a comparer of its own. Copy it to an array");
        }

        var type = CommonType(whole, item.Type, item.Type);
        object?[] all = [.. items.Cast<object?>()];
        var keys = all.OfType<object>().Where(each => !IsNaN(each))
            .Select(each => CommonType(whole, type, StoredType.Of(each.GetType())).SortKeyOf(each));

        // As JSON, a list of any length is one parameter of one prepared statement.
        string set = type.FitsJson
            ? $"SELECT value FROM json_each({Parameter(StoredType.ToJson(keys))})"
            : string.Join(", ", keys.Select(Parameter));
        return $"({type.SortKey(item.Sql)} IN ({set}){(all.Contains(null) ? $" OR {item.Sql} IS NULL" : "")})";
    }

    private string Exists(Expression whole, Term list, Func<Term, string> condition)
    {
        string alias = $"item{++_aliases}";
        return list.Type?.Element is { } element
            ? $"EXISTS (SELECT 1 FROM json_each({list.Sql ?? Bind(list.Value, whole)}) {alias} "
                + $"WHERE {condition(new($"{alias}.value", element))})"
            : throw Refusal(whole, "it needs an array or a List<T> of a type that can be stored");
    }

    private string Holds(LambdaExpression test, Term item)
    {
        _items[test.Parameters[0]] = item;
        return Condition(test.Body);
    }

    private Term CountOf(Expression whole, Expression list) => Operand(list) is { Type.Element: not null, Sql: { } sql }
        ? new($"json_array_length({sql})", StoredType.Of(typeof(int)))
        : throw Refusal(whole);
}
