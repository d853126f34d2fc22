function [first, second] = spaceOf(complexName, name)
  % The space of a component, or those of a matrix's rows and columns. For '', the two spaces.
  names = {
    'plates', '', 'V', 'Sigma'
    'plates', 'cell_vector', 'V', ''
    'plates', 'edge_vector', 'V', ''
    'plates', 'vertex_vector', 'V', ''
    'plates', 'vertex_gradient', 'V', ''
    'plates', 'cell_hessian', 'Sigma', ''
    'plates', 'cell_complement', 'Sigma', ''
    'plates', 'edge_normal_normal', 'Sigma', ''
    'plates', 'edge_shear', 'Sigma', ''
    'plates', 'vertex_tensor', 'Sigma', ''
    'plates', 'cell_scalar', 'P', ''
    'plates', 'vector_interpolator', 'V', ''
    'plates', 'tensor_interpolator', 'Sigma', ''
    'plates', 'full_sym_curl', '', 'V'
    'plates', 'sym_curl', 'Sigma', 'V'
    'plates', 'vector_potential', '', 'V'
    'plates', 'edge_potential', '', 'Sigma'
    'plates', 'div_div', '', 'Sigma'
    'plates', 'tensor_potential', '', 'Sigma'
    'plates', 'l2_product', 'Sigma', 'Sigma'
    'plates', 'compliance_product', 'Sigma', 'Sigma'
    'de_rham', '', 'Grad', 'Rot'
    'de_rham', 'cell_value', 'Grad', ''
    'de_rham', 'edge_value', 'Grad', ''
    'de_rham', 'vertex_value', 'Grad', ''
    'de_rham', 'cell_curl', 'Rot', ''
    'de_rham', 'cell_complement', 'Rot', ''
    'de_rham', 'edge_tangential', 'Rot', ''
    'de_rham', 'cell_scalar', 'P', ''
    'de_rham', 'scalar_interpolator', 'Grad', ''
    'de_rham', 'vector_interpolator', 'Rot', ''
    'de_rham', 'edge_trace', '', 'Grad'
    'de_rham', 'full_gradient', '', 'Grad'
    'de_rham', 'gradient', 'Rot', 'Grad'
    'de_rham', 'scalar_potential', '', 'Grad'
    'de_rham', 'rot', '', 'Rot'
    'de_rham', 'vector_potential', '', 'Rot'
    'de_rham', 'scalar_product', 'Grad', 'Grad'
    'de_rham', 'vector_product', 'Rot', 'Rot'
  };
  names = names(strcmp(names(:, 1), complexName), :);
  if isempty(names)
    error('ddrcheck:name', 'ddrcheck: no complex %s', complexName);
  end
  row = strcmp(names(:, 2), name);
  if ~any(row)
    error('ddrcheck:name', 'ddrcheck: %s has no %s, but%s', complexName, name, strjoin(names(:, 2)', ' '));
  end
  [first, second] = names{row, 3:4};
end
